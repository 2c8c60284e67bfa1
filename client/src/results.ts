export type EntryStatus = "draft" | "published" | "archived";

export interface SystemFields {
  id: string;
  createdAt: Date;
  updatedAt: Date;
  _status: EntryStatus;
  _rev: number;
}

/** One of a model's types, from the table `S` of a schema's types. Several models give a union. */
export type TypeOf<S, Model, Key extends string> = Model extends keyof S ? (S[Model] extends Record<Key, infer T> ? T : never) : never;

export type CollectionName<S> = { [Model in keyof S]: S[Model] extends { entry: unknown } ? Model : never }[keyof S];

/** A model's inverses, as the lists of references that they are to a query. */
export type Inverses<S, Model, Chosen = PropertyKey> = Record<TypeOf<S, Model, "inverses"> & Chosen & string, string[]>;

/** An entry with the inverses that `I` includes. */
type EntryFor<S, Model, I> = [TypeOf<S, Model, "inverses">] extends [never]
  ? TypeOf<S, Model, "entry">
  : TypeOf<S, Model, "entry"> & Inverses<S, Model, I extends object ? Wanted<I> : never>;

type LinkFields<S, Model> = Model extends unknown ? keyof TypeOf<S, Model, "links"> : never;

type LinkedModels<S, Model, Field> = Model extends unknown ? TypeOf<S, Model, "links">[Field & keyof TypeOf<S, Model, "links">] : never;

/** `{ author: true }` expands a reference; `{ author: { team: true } }` goes on from there, also through nested models. */
export type Include<S, Model> = [LinkFields<S, Model>] extends [never]
  ? Record<string, never>
  : { [Field in LinkFields<S, Model>]?: boolean | Include<S, LinkedModels<S, Model, Field>> };

export type Select<T> = { [Field in keyof T]?: boolean | undefined };

type Expanded<S, Model, T, I> = {
  [Field in keyof T]: Field extends keyof I & LinkFields<S, Model>
    ? ExpandedField<S, LinkedModels<S, Model, Field>, T[Field], I[Field]>
    : T[Field];
};

type ExpandedField<S, Models, V, I> = I extends false | undefined ? V : ExpandedValue<S, Models, V, I, null>;

/** An entry that the token may not see is null by itself, and left out of a list. */
type ExpandedValue<S, Models, V, I, Hidden> = V extends readonly (infer Item)[]
  ? ExpandedValue<S, Models, Item, I, never>[]
  : V extends { $type: infer Nested }
    ? Expanded<S, Nested, V, I>
    : string extends V
      ? ExpandedEntry<S, Models, I> | Hidden
      : V;

/** Where a reference can lead into several collections, its entry says which. */
type ExpandedEntry<S, Model, I, All = Model> = Model extends unknown
  ? TypeOf<S, Model, "value"> extends { $type: Model }
    ? never
    : Expanded<S, Model, EntryFor<S, Model, I>, I> & ([All] extends [Model] ? unknown : { $type: Model })
  : never;

type KeysSetTo<Choices, Value> = { [K in keyof Choices]-?: [Choices[K]] extends [Value] ? K : never }[keyof Choices];

type Wanted<Choices> = KeysSetTo<Choices, true | object>;

type Undecided<Choices> = Exclude<keyof Choices, Wanted<Choices> | KeysSetTo<Choices, false | undefined>>;

type Always<T> = keyof T & ("$type" | ("_rev" extends keyof T ? "id" : never));

type Selected<T, Choices, Included> = [Wanted<Choices>] extends [never]
  ? [Undecided<Choices>] extends [never]
    ? Omit<T, Exclude<KeysSetTo<Choices, false>, Always<T> | Included>>
    : Pick<T, Always<T>> & Partial<T>
  : Pick<T, Always<T> | (keyof T & (Wanted<Choices> | Included))> & Partial<Pick<T, keyof T & Undecided<Choices>>>;

type Flat<T> = { [K in keyof T]: T[K] };

/** The fields that `select` looks into, as an `include`. */
type Entered<Choices> = { [K in keyof Choices as Choices[K] extends object ? K : never]: Entered<Choices[K]> };

type Narrowed<T, Choices, I> = Flat<
  Selected<
    {
      [Field in keyof T]: Field extends keyof Entered<Choices>
        ? NarrowedValue<T[Field], Choices[Field & keyof Choices], Field extends keyof I ? I[Field] : object>
        : T[Field];
    },
    Choices,
    I extends object ? Wanted<I> : never
  >
>;

type NarrowedValue<V, Choices, I> = V extends readonly (infer Item)[]
  ? NarrowedValue<Item, Choices, I>[]
  : V extends Date
    ? V
    : V extends object
      ? Narrowed<V, Choices, I>
      : V;

/** An entry as `select` and `include` shape it. An included field is selected too. */
export type Result<S, Model, Choices, I> = Narrowed<
  Expanded<S, Model, EntryFor<S, Model, I & Entered<NonNullable<Choices>>>, I & Entered<NonNullable<Choices>>>,
  NonNullable<Choices>,
  I
>;

/** What `merge` takes: at any depth, only what is to change. */
export type Patch<T> = T extends readonly unknown[] | Date ? T : T extends object ? { [K in keyof T]?: Patch<T[K]> } : T;

/** The option `Key` of a query, or the choice of no field if it has none. */
export type OptionOf<Query, Key> = Key extends keyof Query ? NonNullable<Query[Key]> : object;

/** An unknown key that is switched off is never sent, and the keys of a record are not known until it runs. */
type KnownKeysOnly<Given, Allowed> = Given extends object
  ? {
      [K in keyof Given]: string extends K
        ? Given[K]
        : K extends (string extends keyof Allowed ? never : keyof Allowed)
          ? KnownKeysOnly<Given[K], Extract<Allowed[K & keyof Allowed], object>>
          : false | undefined;
    }
  : Given;

/** Refuses, at any depth, the keys of `Given` that `Allowed` lacks, which inference would otherwise let through. */
export type Exactly<Given, Allowed> = Given & { [K in Exclude<keyof Given, keyof Allowed>]: never } & KnownKeysOnly<Given, Allowed>;
