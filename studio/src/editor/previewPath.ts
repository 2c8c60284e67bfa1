import { path, send } from "../api/http";
import { describePath } from "../schema/labels";
import { findModel, isEmpty, isUnsetZero, valueAt } from "../schema/lookup";
import type { Model, Schema } from "../schema/types";
import { asText } from "../ui/format";

const placeholder = /\{([^{}]+)\}/g;

/** A browser resolves these even when they are encoded, so no address can hold one as text. */
const dotSegment = /^(\.|%2e){1,2}$/i;

const readDraft = (model: string, id: string) => send("GET", path`/api/content/${model}/${id}`, { query: { draft: true } });

/** A reference is read by itself, since `include` would leave out the unpublished changes that the site's preview has. */
async function follow(schema: Schema, model: Model | undefined, values: unknown, [name = "", ...rest]: string[]): Promise<unknown> {
  const field = model?.fields.find((known) => known.name === name);
  const value = valueAt(values, name);
  if (isEmpty(value) || isUnsetZero(field, value)) return undefined;
  if (rest.length === 0 || !field || !("name" in field.type)) return value;
  const inner = field.type.kind === "reference" ? await readDraft(field.type.name, asText(value)) : value;
  return follow(schema, findModel(schema, field.type.name), inner, rest);
}

/** The model's `@preview` path for an entry as it is saved, or the reason why it has none. */
export async function previewPath(schema: Schema, model: Model, id: string): Promise<{ path: string } | { obstacle: string }> {
  const template = model.preview ?? "";
  const entry = await readDraft(model.name, id);
  const texts = new Map<string, string>();
  for (const [, name = ""] of template.matchAll(placeholder)) {
    const value = await follow(schema, model, entry, name.split("."));
    if (value === undefined) return { obstacle: `Fill in ${describePath(schema, model, name)} to preview this entry.` };
    texts.set(name, encodeURIComponent(asText(value)));
  }

  const filled = template.replace(placeholder, (_, name: string) => texts.get(name) ?? "");
  const dots = filled
    .replace(/[?#].*/s, "")
    .split("/")
    .find((segment) => dotSegment.test(segment));
  return dots ? { obstacle: `This entry's address would have “${dots}” in it, which leads to another page.` } : { path: filled };
}
