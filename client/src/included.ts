import type { TypeOf } from "./results.js";

/** A point of a picture, from 0 to 1 across and down. */
export interface Focus {
  x: number;
  y: number;
}

/** An Image or File that a read includes. An address that is not the library's has only `url`. */
export interface IncludedAsset {
  /** A private file's is signed, and works for at least 45 minutes. */
  url: string;
  name?: string;
  filename?: string;
  contentType?: string;
  size?: number;
  /** Of the upright picture. Null for a file that the server does not decode. */
  width?: number | null;
  height?: number | null;
  alt?: string;
  focus?: Focus;
  /** A tiny copy as a `data:` URL, to show blurred while the picture loads. */
  placeholder?: string | null;
}

/** The fields that hold an Image or File, themselves or in nested values. */
export type AssetFields<S, Model> = Model extends unknown
  ? [TypeOf<S, Model, "assets">] extends [never]
    ? never
    : keyof TypeOf<S, Model, "assets">
  : never;

/** What such a field holds: models, "$asset" for an Image or File, and "$text" for other text in the same union. */
export type HeldWithAssets<S, Model, Field> = Model extends unknown
  ? TypeOf<S, Model, "assets">[Field & keyof TypeOf<S, Model, "assets">]
  : never;

/** What `include` makes of the text in such a field; `never` if it is no address. */
export type ExpandedAsset<Held> = "$asset" extends Held ? IncludedAsset | ("$text" extends Held ? string : never) : never;

/** A model's input, in which an included asset may stand for its address. */
export type InputWithAssets<S, Model, Input = TypeOf<S, Model, "input">> = {
  [Field in keyof Input]: Field extends AssetFields<S, Model>
    ? ValueWithAssets<S, HeldWithAssets<S, Model, Field>, Input[Field]>
    : Input[Field];
};

type ValueWithAssets<S, Held, V> = V extends readonly (infer Item)[]
  ? ValueWithAssets<S, Held, Item>[]
  : "$type" extends keyof V
    ? InputWithAssets<S, NonNullable<V["$type" & keyof V]>, V>
    : [string, "$asset"] extends [V, Held]
      ? V | IncludedAsset
      : V;
