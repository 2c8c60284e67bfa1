import { scalarOf } from "../scalars/scalarOf";
import { isEmpty, titleNames, valueAt } from "../schema/lookup";
import type { Field, Model } from "../schema/types";
import { asText } from "../ui/format";

/** The field that stands for a value in lists and headings. */
export function titleField(model: Model): Field | undefined {
  if (model.form?.title) return model.fields.find(({ name }) => name === model.form?.title);
  const texts = model.fields.filter((field) => scalarOf(field.type)?.canBeTitle);
  return texts.find((field) => titleNames.test(field.name)) ?? texts[0];
}

export function titleOf(model: Model, values: unknown): string {
  const field = titleField(model);
  const title = valueAt(values, field?.name ?? "id");
  if (isEmpty(title)) return "";
  return ((field && scalarOf(field.type)?.toText(title)) ?? asText(title)).trim();
}
