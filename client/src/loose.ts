import type { FieldError } from "./errors.js";
import type { SystemFields, TypeOf } from "./results.js";

/** The table `S` with each model's loose type, in which whatever an incomplete entry can lack is optional. */
export type Loosened<S> = {
  [Model in keyof S]: S[Model] extends { loose: infer Loose }
    ? { [Key in keyof S[Model]]: Key extends "entry" ? Loose & SystemFields : Key extends "value" ? Loose : S[Model][Key] }
    : S[Model];
};

/** `ReturnType` and `Parameters` see a type parameter as `unknown`. There the option is off, so that they name whole entries. */
export type Switch<Given, Allowed> = unknown extends Given ? false : Given & Allowed;

/** The table that describes a read, by the option that may let incomplete entries in. */
export type TableFor<S, Given> = unknown extends Given ? S : [Given] extends [false | undefined] ? S : Loosened<S>;

export interface Problems {
  /** What keeps the entry from being published. */
  _problems: FieldError[];
}

/** The answer `T` to a read, with the problems that the option `incomplete` asks for. */
export type WithProblems<T, Given> = unknown extends Given
  ? T
  : [Given] extends [false | undefined]
    ? T
    : T & ([Given] extends [true] ? Problems : Partial<Problems>);

/** An entry that may be incomplete. */
export type Loose<S, Model> = TypeOf<Loosened<S>, Model, "entry">;

/** What an incomplete write takes: at any depth, also in lists, a field may be left out or unset. */
export type Unfinished<T> = T extends Date
  ? T
  : T extends readonly (infer Item)[]
    ? Unfinished<Item>[]
    : T extends object
      ? { [K in keyof T]?: K extends "$type" ? T[K] : Unfinished<T[K]> | null | undefined }
      : T;
