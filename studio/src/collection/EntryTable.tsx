import { ArrowDown, ArrowUp } from "lucide-react";
import { useRef } from "react";
import { Link } from "react-router";
import { path } from "../api/http";
import { PlainCell } from "../scalars/parts/plain";
import { scalarOf } from "../scalars/scalarOf";
import { choiceLabel, labelOf } from "../schema/labels";
import { findModel, isEmpty, isUnsetZero, useSchema, valueAt } from "../schema/lookup";
import type { Entry, Field, Model } from "../schema/types";

import { Badge } from "../ui/Notice";
import { titleField, titleOf } from "../values/title";
import { isSortable, updatedAt, type View } from "./view";

interface Props {
  model: Model;
  columns: Field[];
  view: View;
  entries: Entry[];
  unpublished: string[];
  chosen: string[];
  onChoose: (ids: string[]) => void;
  /** The entries are those of the view before, until this view's arrive. */
  isStale: boolean;
}

export function EntryTable({ model, columns, view, entries, unpublished, chosen, onChoose, isStale }: Props) {
  const title = titleField(model);
  const isAllChosen = entries.every((entry) => chosen.includes(entry.id));
  const lastToggled = useRef<string>(undefined);
  const toggle = (id: string, isRange: boolean) => {
    const ids = entries.map((entry) => entry.id);
    const to = ids.indexOf(id);
    const from = isRange && ids.includes(lastToggled.current ?? "") ? ids.indexOf(lastToggled.current ?? "") : to;
    const range = ids.slice(Math.min(from, to), Math.max(from, to) + 1);
    lastToggled.current = id;
    onChoose([...chosen.filter((other) => !range.includes(other)), ...(chosen.includes(id) ? [] : range)]);
  };
  return (
    <div className="table entries" aria-busy={isStale}>
      <table>
        <thead>
          <tr>
            <th>
              <input
                type="checkbox"
                aria-label="Select all on this page"
                checked={isAllChosen}
                onChange={() => onChoose(isAllChosen ? [] : entries.map((entry) => entry.id))}
              />
            </th>
            {title ? <Heading field={title} view={view} /> : <th>Id</th>}
            <th>Status</th>
            {[...columns, updatedAt].map((field) => (
              <Heading key={field.name} field={field} view={view} />
            ))}
          </tr>
        </thead>
        <tbody>
          {entries.map((entry) => {
            const [name, isChosen] = [titleOf(model, entry) || "Untitled", chosen.includes(entry.id)];
            return (
              <tr key={entry.id}>
                <td>
                  <input
                    type="checkbox"
                    aria-label={`Select ${name}`}
                    checked={isChosen}
                    onChange={({ nativeEvent }) => toggle(entry.id, nativeEvent instanceof MouseEvent && nativeEvent.shiftKey)}
                  />
                </td>
                <th scope="row">
                  <Link to={path`/studio/content/${model.name}/entries/${entry.id}`}>{name}</Link>
                </th>
                <td>
                  <Badge state={entry._status} /> {unpublished.includes(entry.id) && <Badge state="warning">Changed</Badge>}
                </td>
                {[...columns, updatedAt].map((field) => (
                  <td key={field.name}>
                    <Cell field={field} value={valueAt(entry, field.name)} />
                  </td>
                ))}
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}

function orderOf(field: Field, { sort }: View) {
  if (sort === field.name) return "ascending";
  return sort === `-${field.name}` ? "descending" : undefined;
}

function Heading({ field, view }: { field: Field; view: View }) {
  const name = field === updatedAt ? "Updated" : labelOf(field);
  if (!isSortable(useSchema(), field)) return <th>{name}</th>;
  const order = orderOf(field, view);
  return (
    <th aria-sort={order}>
      <button onClick={() => view.change({ sort: order === "ascending" ? `-${field.name}` : field.name })}>
        {name}
        {order && (order === "ascending" ? <ArrowUp /> : <ArrowDown />)}
      </button>
    </th>
  );
}

function Cell({ field, value }: { field: Field; value: unknown }) {
  const { type } = field;
  const schema = useSchema();
  const target = findModel(schema, type.kind === "reference" && type.name);
  if (isEmpty(value) || isUnsetZero(field, value)) return "–";
  if (target) return titleOf(target, value);
  if (type.kind === "union" && typeof value !== "boolean") return <PlainCell value={choiceLabel(schema, type, value)} />;
  const scalar = scalarOf(type);
  return scalar?.Cell ? <scalar.Cell value={value} /> : <PlainCell value={value} />;
}
