import { Columns3 } from "lucide-react";
import { useState } from "react";
import { scalarOf } from "../scalars/scalarOf";
import { labelOf } from "../schema/labels";
import { choicesOf, useSchema } from "../schema/lookup";
import type { Field, Model } from "../schema/types";

import { Menu } from "../ui/Menu";
import { titleField } from "../values/title";

const usualColumns = 4;

/** The fields beside the title that fit in a cell, and those of them that are shown. The browser keeps an editor's choice. */
export function useColumns(model: Model) {
  const schema = useSchema();
  const key = `columns:${model.name}`;
  const [chosen, setChosen] = useState(() => localStorage.getItem(key)?.split(" "));

  const fitsCell = ({ type }: Field) => type.kind === "reference" || Boolean(scalarOf(type)?.Cell ?? choicesOf(schema, type));
  const all = model.fields.filter((field) => field !== titleField(model) && fitsCell(field));
  const shown = chosen
    ? all.filter(({ name }) => chosen.includes(name))
    : all.filter(({ maxLength = 0 }) => maxLength <= 200).slice(0, usualColumns);
  const toggle = (toggled: Field) => {
    const names = all.filter((field) => shown.includes(field) !== (field === toggled)).map(({ name }) => name);
    localStorage.setItem(key, names.join(" "));
    setChosen(names);
  };
  return { all, shown, toggle };
}

export type Columns = ReturnType<typeof useColumns>;

export function ColumnMenu({ columns: { all, shown, toggle } }: { columns: Columns }) {
  return (
    all.length > 0 && (
      <Menu name="Columns" className="icon" face={<Columns3 />}>
        {all.map((field) => (
          <label key={field.name} onClick={(event) => event.stopPropagation()}>
            <input type="checkbox" checked={shown.includes(field)} onChange={() => toggle(field)} />
            {labelOf(field)}
          </label>
        ))}
      </Menu>
    )
  );
}
