import type { InputWithAssets } from "./included.js";
import type { Loose, Problems, Unfinished } from "./loose.js";
import type { EntryStatus, Patch, TypeOf } from "./results.js";

/** The entry that an earlier operation of the batch creates under this `ref`. */
interface BatchReference {
  $ref: string;
}

type WithReferences<T> = T extends string
  ? T | (string extends T ? BatchReference : never)
  : T extends Date
    ? T
    : { [K in keyof T]: WithReferences<T[K]> };

type BatchData<S, Model> = WithReferences<InputWithAssets<S, Model>> & { _status?: EntryStatus };

export type BatchOperation<S> = {
  [Model in keyof S]: S[Model] extends { entry: unknown }
    ? { model: Model; incomplete?: false } & (
        | { op: "create"; data: BatchData<S, Model>; ref?: string }
        | { op: "update"; id: string | BatchReference; data: Partial<BatchData<S, Model>>; draft?: boolean; ifMatch?: number }
        | { op: "update"; id: string | BatchReference; data: Patch<BatchData<S, Model>>; merge: true; draft?: boolean; ifMatch?: number }
        | { op: "publish" | "unpublish" | "delete"; id: string | BatchReference; ifMatch?: number }
      )
    : never;
}[keyof S];

export type IncompleteOperation<S> = {
  [Model in keyof S]: S[Model] extends { entry: unknown }
    ? { model: Model; incomplete: true; data: Unfinished<WithReferences<TypeOf<S, Model, "input">>> } & (
        { op: "create"; ref?: string } | { op: "update"; id: string | BatchReference; merge?: boolean; ifMatch?: number }
      )
    : never;
}[keyof S];

type BatchResult<S, Operation> = [Operation] extends [{ op: "delete" }]
  ? null
  : [Operation] extends [{ model: infer Model }]
    ? TypeOf<S, Model, "entry">
    : never;

export type BatchResults<S, Operations> = { -readonly [I in keyof Operations]: BatchResult<S, Operations[I]> };

type MixedResult<S, Operation> = Operation extends { model: infer Model; incomplete: true }
  ? Loose<S, Model> & Problems
  : BatchResult<S, Operation>;

export type MixedResults<S, Operations> = { -readonly [I in keyof Operations]: MixedResult<S, Operations[I]> };

/** Leaves a batch without an incomplete operation to the plain signature. */
export type SomeIncomplete<Operation> = [Extract<Operation, { incomplete: true }>] extends [never] ? never : unknown;
