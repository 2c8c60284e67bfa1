import { useState } from "react";
import { Control } from "../editor/controls/Control";
import type { Operator } from "../scalars/Scalar";
import { scalarOf } from "../scalars/scalarOf";
import { choiceLabel, fieldLabel } from "../schema/labels";
import { choicesOf, useSchema } from "../schema/lookup";
import type { Field, FieldType, Model, Schema } from "../schema/types";
import { EntryName } from "../shell/EntryName";
import { submitting } from "../ui/browser";
import { Dialog } from "../ui/Dialog";
import { asText, formatDate } from "../ui/format";
import { blankValue } from "../values/blank";
import { createdAt, type Filter, updatedAt } from "./view";

const wording: Record<string, string> = {
  contains: "contains",
  eq: "is",
  not: "is not",
  gte: "is at least",
  lte: "is at most",
  gt: "is after",
  lt: "is before",
  has: "includes",
  unset: "is not set",
} satisfies Record<Operator, string>;

const fieldsOf = (model: Model) => [...model.fields, createdAt, updatedAt];

function operandText(schema: Schema, field: Field | undefined, operator: string, value: unknown): string {
  const scalar = field && scalarOf(field.type);
  if (scalar) return scalar.toText(value);
  if (field) return choiceLabel(schema, operandOf(field), value);
  // A bookmark can name a field that has since been renamed, which leaves only the operator to go by.
  return operator === "gt" || operator === "lt" ? formatDate(value) : asText(value);
}

export function FilterName({ model, filter: [name, operator, value] }: { model: Model; filter: Filter }) {
  const schema = useSchema();
  if (value === null) return `${fieldLabel(model, name)} is not set`;
  const field = fieldsOf(model).find((field) => field.name === name);
  const text = operandText(schema, field, operator, value);
  return (
    <span>
      {fieldLabel(model, name)} {wording[operator] ?? operator}{" "}
      {field && operandOf(field).kind === "reference" ? <EntryName id={text} /> : text}
    </span>
  );
}

function operatorsFor(schema: Schema, type: FieldType): Operator[] {
  if (type.kind === "list") return type.item.kind !== "list" && operatorsFor(schema, type.item).length > 0 ? ["has"] : [];
  if (type.kind === "reference" || choicesOf(schema, type)) return ["eq", "not", "unset"];
  return scalarOf(type)?.filter?.operators ?? [];
}

function operandOf({ type }: Field): FieldType {
  return type.kind === "list" ? type.item : type;
}

export function FilterDialog({ model, onAdd, onClose }: { model: Model; onAdd: (filter: Filter) => void; onClose: () => void }) {
  const schema = useSchema();
  const fields = fieldsOf(model).filter((field) => operatorsFor(schema, field.type).length > 0);
  const startWith = (field = updatedAt): { field: Field; operator: string; value: unknown } => ({
    field,
    operator: operatorsFor(schema, field.type)[0] ?? "eq",
    value: blankValue(schema, operandOf(field)),
  });
  const [{ field, operator, value }, setFilter] = useState(() => startWith(fields[0]));
  const { Operand = Control } = scalarOf(field.type)?.filter ?? {};

  const add = () => {
    onAdd(operator === "unset" ? [field.name, "eq", null] : [field.name, operator, value]);
    onClose();
  };
  return (
    <Dialog title="Add a filter" onClose={onClose}>
      <form className="stack" onSubmit={submitting(add)}>
        <label>
          Field
          <select value={field.name} onChange={(event) => setFilter(startWith(fields[event.target.selectedIndex]))}>
            {fields.map(({ name }) => (
              <option key={name} value={name}>
                {fieldLabel(model, name)}
              </option>
            ))}
          </select>
        </label>
        <label>
          Condition
          <select value={operator} onChange={(event) => setFilter({ field, value, operator: event.target.value })}>
            {operatorsFor(schema, field.type).map((name) => (
              <option key={name} value={name}>
                {wording[name]}
              </option>
            ))}
          </select>
        </label>
        {operator !== "unset" && (
          <Operand
            key={field.name}
            name="Value"
            path="value"
            type={operandOf(field)}
            value={value}
            onEnter={() => value !== null && add()}
            onChange={(value) => setFilter({ field, operator, value })}
          />
        )}
        <div className="actions">
          <button className="primary" disabled={operator !== "unset" && value === null}>
            Add filter
          </button>
        </div>
      </form>
    </Dialog>
  );
}
