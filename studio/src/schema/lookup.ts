import { createContext, use } from "react";
import { isPlainObject } from "../api/http";
import type { Field, FieldType, Model, Schema, Values } from "./types";

export const SchemaContext = createContext<Schema>({ models: [], unions: [] });

export const useSchema = () => use(SchemaContext);

export function findModel(schema: Schema, name: unknown): Model | undefined {
  return schema.models.find((model) => model.name === name);
}

/** Fields may be called "constructor", which every object inherits. */
export function valueAt(values: unknown, name: string): unknown {
  return isPlainObject(values) && Object.hasOwn(values, name) ? values[name] : undefined;
}

/** What a value of the type can be, with unions inside unions opened. */
export function membersOf(schema: Schema, type: FieldType): FieldType[] {
  if (type.kind !== "union") return [type];
  return schema.unions.find((union) => union.name === type.name)?.members.flatMap((member) => membersOf(schema, member)) ?? [];
}

export function choicesOf(schema: Schema, type: FieldType): (string | number | boolean)[] | undefined {
  const members = membersOf(schema, type);
  return members.every((member) => member.kind === "literal") ? members.map((member) => member.value) : undefined;
}

/** The name of a type as a schema spells it. */
export function nameOf(type: FieldType): string {
  if (type.kind === "list") return `${nameOf(type.item)}[]`;
  return type.kind === "literal" ? String(type.value) : type.name;
}

export const titleNames = /^(title|name|heading|headline|label)$/i;

/** The language has one String for both titles and prose, so this goes by what else the field says. */
export function isOneLine({ name, unique, pattern, maxLength = Infinity }: Field): boolean {
  return titleNames.test(name) || Boolean(unique) || pattern !== undefined || maxLength <= 200;
}

/** It gets a value without anyone typing one. */
export function isMade({ pipe, from, stamp }: Field): boolean {
  return Boolean(pipe ?? from ?? stamp);
}

/** An unset number reads as 0, even where its field allows no 0. */
export function isUnsetZero(field: Field | undefined, value: unknown): boolean {
  return value === 0 && field?.required === false && ((field.min ?? 0) > 0 || (field.max ?? 0) < 0);
}

export function isEmpty(value: unknown): boolean {
  return value === undefined || value === null || value === "" || (Array.isArray(value) && value.length === 0);
}

/** The model's own fields, without the system's. */
export function fieldValues(model: Model, values: unknown): Values {
  return Object.fromEntries(model.fields.map((field) => [field.name, valueAt(values, field.name)]));
}
