import { asText, label } from "../ui/format";
import { findModel, membersOf, nameOf } from "./lookup";
import type { Field, FieldType, Model, Schema } from "./types";

/** What editors know a model or a field as. */
export function labelOf({ name, form }: Field | Model): string {
  return form?.label ?? label(name);
}

/** For a name that the model may no longer have. */
export function fieldLabel(model: Model | undefined, name: string): string {
  return model?.fields.find((field) => field.name === name)?.form?.label ?? label(name);
}

export function memberLabel(schema: Schema, member: FieldType): string {
  if (member.kind === "literal") return member.label ?? label(nameOf(member));
  return findModel(schema, member.kind !== "scalar" && nameOf(member))?.form?.label ?? label(nameOf(member));
}

/** A union's literal by its label, and any other value as it is. */
export function choiceLabel(schema: Schema, type: FieldType, value: unknown): string {
  const literals = membersOf(schema, type).filter((member) => member.kind === "literal");
  return literals.find((literal) => literal.value === value)?.label ?? asText(value);
}

/** "blocks[1].text" becomes "Blocks 2 › Text". */
export function describePath(schema: Schema, model: Model, path: string): string {
  let owners = [model];
  const steps = path.split(".").map((step) => {
    const [name = "", ...indexes] = step.split(/[[\]]+/).filter(Boolean);
    const field = owners.flatMap(({ fields }) => fields).find((known) => known.name === name);
    const held = field ? membersOf(schema, field.type.kind === "list" ? field.type.item : field.type) : [];
    owners = held.flatMap((member) => findModel(schema, nameOf(member)) ?? []);
    return [field ? labelOf(field) : label(name), ...indexes.map((index) => Number(index) + 1)].join(" ");
  });
  return steps.join(" › ");
}
