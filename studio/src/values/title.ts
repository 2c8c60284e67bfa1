import { scalarOf } from "../scalars/scalarOf";
import { titleNames, valueAt } from "../schema/lookup";
import type { Field, Model } from "../schema/types";

/** The field that stands for a value in lists and headings. */
export function titleField(model: Model): Field | undefined {
  const texts = model.fields.filter((field) => scalarOf(field.type)?.canBeTitle);
  return texts.find((field) => titleNames.test(field.name)) ?? texts[0];
}

export function titleOf(model: Model, values: unknown): string {
  const title = valueAt(values, titleField(model)?.name ?? "id");
  return typeof title === "string" ? title.trim() : "";
}
