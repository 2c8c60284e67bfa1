import { type KeyboardEvent, type ReactNode, use, useId, useState } from "react";
import { flushSync } from "react-dom";
import { labelOf } from "../../schema/labels";
import { useSchema, valueAt } from "../../schema/lookup";
import type { Field, Model, Values } from "../../schema/types";
import { ErrorsContext } from "../../ui/Frame";
import { holds } from "../../values/conditions";
import { Control } from "./Control";
import { InverseList } from "./InverseList";

interface Props {
  model: Model;
  /** By default, all that the model stores. */
  fields?: Field[];
  path?: string;
  values: Values;
  onChange: (name: string, value: unknown) => void;
  toolsFor?: (field: Field) => ReactNode;
}

const ungrouped = "General";

const groupOf = (field: Field) => field.form?.group ?? ungrouped;

/** A model's controls, on tabs if it has groups. */
export function Fields({ model, fields = model.fields, path, values, onChange, toolsFor }: Props) {
  const [schema, errors] = [useSchema(), use(ErrorsContext)];
  const pathOf = ({ name }: Field) => (path ? `${path}.${name}` : name);
  const isRefused = (field: Field) =>
    errors.some((error) => `${error.path}.`.replaceAll("[", ".[").startsWith(`${pathOf(field).replaceAll("[", ".[")}.`));

  // A field that was refused must stay in reach, also while it is being put right.
  const [revealed, setRevealed] = useState<string[]>([]);
  const isHidden = ({ name, form }: Field) => form?.showIf && !revealed.includes(name) && !holds(form.showIf, schema, model, values);
  const toReveal = fields.filter((field) => isRefused(field) && isHidden(field));
  if (toReveal.length > 0) setRevealed([...revealed, ...toReveal.map(({ name }) => name)]);

  const controlOf = (field: Field) => {
    if (field.inverse) return <InverseList key={field.name} model={model} field={field} id={valueAt(values, "id")} />;
    const control = (
      <Control
        key={field.name}
        name={labelOf(field)}
        path={pathOf(field)}
        type={field.type}
        field={field}
        value={valueAt(values, field.name)}
        onChange={(value) => onChange(field.name, value)}
        tools={toolsFor?.(field)}
      />
    );
    return field.form?.readOnly ? (
      <fieldset key={field.name} className="read-only" disabled>
        {control}
      </fieldset>
    ) : (
      control
    );
  };

  const shown = fields.filter((field) => !isHidden(field));
  if (new Set(fields.map(groupOf)).size < 2) return shown.map(controlOf);
  const groups = [...new Set(shown.map(groupOf))].map((name) => {
    const members = shown.filter((field) => groupOf(field) === name);
    return { name, isRefused: members.some(isRefused), content: members.map(controlOf) };
  });
  return <FieldTabs groups={groups} />;
}

/** Every tab stays in the page, so that what is half typed on one outlasts a look at another. */
function FieldTabs({ groups }: { groups: { name: string; isRefused: boolean; content: ReactNode }[] }) {
  const id = useId();
  const [chosen, setChosen] = useState<string>();
  const current = groups.find(({ name }) => name === chosen) ?? groups[0];

  const refused = groups.find(({ isRefused }) => isRefused);
  const [wasRefused, setWasRefused] = useState(false);
  if (wasRefused !== Boolean(refused)) {
    setWasRefused(Boolean(refused));
    if (refused && !current?.isRefused) setChosen(refused.name);
  }

  const onKeyDown = (event: KeyboardEvent<HTMLElement>, index: number) => {
    const next = { ArrowLeft: index - 1, ArrowRight: (index + 1) % groups.length, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    setChosen(groups.at(next)?.name);
    [...(event.currentTarget.parentElement?.querySelectorAll("button") ?? [])].at(next)?.focus();
  };

  return (
    <>
      <div className="tabs" role="tablist">
        {groups.map((group, i) => (
          <button
            key={group.name}
            type="button"
            role="tab"
            id={`${id}-tab-${i}`}
            aria-selected={group === current}
            aria-controls={`${id}-panel-${i}`}
            tabIndex={group === current ? 0 : -1}
            onClick={() => setChosen(group.name)}
            onKeyDown={(event) => onKeyDown(event, i)}
          >
            {group.name}
            {group.isRefused && <span className="refused" role="img" aria-label="has errors" />}
          </button>
        ))}
      </div>
      {groups.map((group, i) => (
        <div
          key={group.name}
          className="fields"
          role="tabpanel"
          id={`${id}-panel-${i}`}
          aria-labelledby={`${id}-tab-${i}`}
          hidden={group !== current}
          // The browser can point only at an input that it can see.
          onInvalidCapture={() => flushSync(() => setChosen(group.name))}
        >
          {group.content}
        </div>
      ))}
    </>
  );
}
