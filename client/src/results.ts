import type { AssetFields, ExpandedAsset, HeldWithAssets } from "./included.js";
import type { ModelsIn } from "./paths.js";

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

type Includable<S, Model> = LinkFields<S, Model> | AssetFields<S, Model>;

type Reached<S, Model, Field> = LinkedModels<S, Model, Field> | (HeldWithAssets<S, Model, Field> & keyof S);

/** `{ author: true }` expands a reference, an Image or a File; `{ author: { team: true } }` goes on from there, also through nested models. */
export type Include<S, Model> = [Includable<S, Model>] extends [never]
  ? Record<string, never>
  : { [Field in Includable<S, Model>]?: boolean | Include<S, Reached<S, Model, Field>> };

export type Select<T> = { [Field in keyof T]?: boolean | undefined };

/** `Peers` are all the models that the same path can lead to. */
type Expanded<S, Model, T, I, Peers = Model> = {
  [Field in keyof T]: Field extends keyof I & Includable<S, Model>
    ? ExpandedField<S, StepInto<S, Model, Field, I, ModelsIn<S, Peers, Field>>, T[Field], I[Field]>
    : T[Field];
};

/** The models in a field, those in its peers' fields of that name, and what an Image or File in it becomes. */
interface Step {
  models: unknown;
  peers: unknown;
  asset: unknown;
}

/** Where a name leads to a model in any member of a union, the server leaves the others' addresses as they are. */
interface StepInto<S, Model, Field extends keyof I, I, Peers> {
  models: Reached<S, Model, Field>;
  peers: Peers;
  asset: [Peers, IsNamed<I, Field>] extends [never, true] ? ExpandedAsset<HeldWithAssets<S, Model, Field>> : never;
}

/** A record, `any` and the whole of `Include` name no field. Programs that pass one rely on reading addresses. */
type IsNamed<I, Field extends keyof I> = string extends keyof I
  ? false
  : [boolean, Record<string, never>] extends [Extract<I[Field], boolean>, Extract<I[Field], object>]
    ? false
    : true;

type ExpandedField<S, At extends Step, V, I> = I extends false | undefined ? V : ExpandedValue<S, At, V, I, null>;

/** An entry that the token may not see, or an empty address, is null by itself and left out of a list. */
type ExpandedValue<S, At extends Step, V, I, Hidden> = V extends readonly (infer Item)[]
  ? ExpandedValue<S, At, Item, I, never>[]
  : V extends { $type: infer Nested }
    ? Expanded<S, Nested, V, I, At["peers"]>
    : string extends V
      ? ExpandedText<V, ExpandedEntry<S, At["models"], I, At["peers"]> | At["asset"], Hidden>
      : V;

type ExpandedText<Text, Expansion, Hidden> = [Expansion] extends [never] ? Text : Expansion | Hidden;

/** Where a reference can lead into several collections, its entry says which. */
type ExpandedEntry<S, Model, I, Peers, All = Model> = Model extends unknown
  ? TypeOf<S, Model, "value"> extends { $type: Model }
    ? never
    : Expanded<S, Model, EntryFor<S, Model, I>, I, Peers> & ([All] extends [Model] ? unknown : { $type: Model })
  : never;

type KeysSetTo<Choices, Value> = { [K in keyof Choices]-?: [Choices[K]] extends [Value] ? K : never }[keyof Choices];

type Wanted<Choices> = KeysSetTo<Choices, true | object>;

type Undecided<Choices> = Exclude<keyof Choices, Wanted<Choices> | KeysSetTo<Choices, false | undefined>>;

/** What is neither an entry nor a nested value is an asset. */
type Always<T> = keyof T & ("$type" | ("_rev" extends keyof T ? "id" : "$type" extends keyof T ? never : "url"));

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
