import type { HeldWithAssets, IncludedAsset } from "./included.js";
import type { Inverses, Select, TypeOf } from "./results.js";

/** An entry with its system fields, or a nested value. */
type Shown<S, Model> = Model extends unknown
  ? [TypeOf<S, Model, "entry">] extends [never]
    ? TypeOf<S, Model, "value">
    : TypeOf<S, Model, "entry"> & Inverses<S, Model>
  : never;

type MemberOf<T, Key> = T extends unknown ? (Key extends keyof T ? T[Key] : never) : never;

type KeysOfAny<T> = T extends unknown ? keyof T : never;

/** The models that a field nests or refers to. */
export type ModelsIn<S, Model, Field> = MemberOf<TypeOf<S, Model, "holds">, Field>;

/** The type at the end of a path such as "author.name", or `never`. Only paths that a query names are worked out. */
export type ValueAt<S, Model, Path> = Path extends `${infer Field}.${infer Rest}`
  ? ValueAt<S, ModelsIn<S, Model, Field>, Rest>
  : MemberOf<Shown<S, Model>, Path>;

export type CrossesList<S, Model, Path> = Path extends `${infer Field}.${infer Rest}`
  ? [Extract<MemberOf<Shown<S, Model>, Field>, readonly unknown[]>] extends [never]
    ? CrossesList<S, ModelsIn<S, Model, Field>, Rest>
    : true
  : false;

/** `{ title: true, author: { name: true } }`. A reference, Image or File that it looks into is included. */
export type FieldChoices<S, Model> = {
  [Field in KeysOfAny<Shown<S, Model>>]?:
    | (Field extends TypeOf<S, Model, "inverses"> ? false : boolean)
    | undefined
    | ([ModelsIn<S, Model, Field>] extends [never] ? never : FieldChoices<S, ModelsIn<S, Model, Field>>)
    | ("$asset" extends HeldWithAssets<S, Model, Field> ? Select<IncludedAsset> : never);
};
