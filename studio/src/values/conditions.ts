import { scalarOf } from "../scalars/scalarOf";
import { findModel, isEmpty, nameOf, valueAt } from "../schema/lookup";
import type { Expression, Field, Model, Schema, Values } from "../schema/types";

/** A new entry's form has nothing where a stored entry reads 0 or false, and both must look the same. */
function zeroOf(field: Field | undefined): unknown {
  if (field?.unset !== "zero") return null;
  if (field.type.kind === "list") return [];
  return ["", 0, false].find((zero) => scalarOf(field.type)?.fits(zero)) ?? null;
}

function relate(sign: string, left: unknown, right: unknown): boolean {
  if (sign === "==" || sign === "!=") return (left === right) === (sign === "==");
  if (sign === "in") return Array.isArray(right) && right.includes(left);
  if (left === null || right === null) return false;
  const [a, b] = [left, right] as [number | string, number | string];
  return { "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b }[sign] ?? false;
}

/** Works out a `showIf`. Unlike a check, it is always true or false: an unset field equals no value, and is not true. */
export function holds(condition: Expression, schema: Schema, model: Model, values: Values): boolean {
  const fieldAt = (path: string[]) =>
    path.reduce<Field | undefined>(
      (outer, name) => (outer ? findModel(schema, nameOf(outer.type)) : model)?.fields.find((field) => field.name === name),
      undefined,
    );

  const isUnset = (part: Expression) => {
    const value = valueOf(part);
    return isEmpty(value) || ("path" in part && value === zeroOf(fieldAt(part.path)));
  };

  function valueOf(part: Expression): unknown {
    if ("value" in part) return part.value;
    if ("path" in part) return part.path.reduce<unknown>(valueAt, values) ?? zeroOf(fieldAt(part.path));

    if (part.op === "&&") return part.of.every((operand) => valueOf(operand) === true);
    if (part.op === "||") return part.of.some((operand) => valueOf(operand) === true);

    const [first, second] = part.of.map(valueOf);
    if (part.op === "length") return typeof first === "string" || Array.isArray(first) ? Array.from(first).length : 0;
    if (part.op === "!") return first !== true;
    const comparesWithNull = part.of.some((operand) => "value" in operand && operand.value === null);
    return comparesWithNull ? part.of.every(isUnset) === (part.op === "==") : relate(part.op, first, second);
  }

  return valueOf(condition) === true;
}
