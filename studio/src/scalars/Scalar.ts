import type { ComponentType } from "react";
import type { ControlProps } from "../ui/Frame";

/** As the API names them, but for "unset", which is `eq` with null. */
export type Operator = "contains" | "eq" | "not" | "gte" | "lte" | "gt" | "lt" | "has" | "unset";

/** All that the Studio knows of a scalar. No member is optional, so that a new scalar has to answer every question. */
export interface Scalar {
  /** Whether the value could be this scalar's, which tells the members of a union apart. */
  fits: (value: unknown) => boolean;
  /** What a required field or a new item starts with. Null is unset. */
  blank: unknown;
  /** The value in a diff or in a filter's name. */
  toText: (value: unknown) => string;

  /** Edits it in a form. */
  Control: ComponentType<ControlProps>;
  /** Shows it on the app page. `alt` describes a picture. */
  View: ComponentType<{ value: unknown; alt: string }>;
  /** Shows it in the table of entries. With null it gets no column. */
  Cell: ComponentType<{ value: unknown }> | null;
  /** The conditions to offer, the usual one first, and the control for what they compare with. With null there are none. */
  filter: { operators: [Operator, ...Operator[]]; Operand: ComponentType<ControlProps> } | null;

  isSortable: boolean;
  /** It can stand for its entry in lists and headings. */
  canBeTitle: boolean;
  /** An editor chooses it from files, so the assistant does not write it. */
  isUpload: boolean;
  /** The app page shows it with no caption, with no bullet, and in place of the prompt that it was made from. */
  isPicture: boolean;
  /** What is inside is the user's own: a `$type` there names no model, and a null is no blank row. */
  isOpaque: boolean;
}
