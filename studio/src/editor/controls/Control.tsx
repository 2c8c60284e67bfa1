// Styles come in here and not with the scalars, which the app page loads too: there they would reach a project's own renderers.
import "../../assets/assets.css";
import "./controls.css";
import { useState } from "react";
import { isPlainObject } from "../../api/http";
import { scalarOf } from "../../scalars/scalarOf";
import { memberLabel } from "../../schema/labels";
import { choicesOf, findModel, membersOf, nameOf, useSchema } from "../../schema/lookup";
import { type ControlProps, Frame } from "../../ui/Frame";
import { blankValue } from "../../values/blank";
import { memberFor } from "../../values/members";
import { ChoiceControl } from "./ChoiceControl";
import { Fields } from "./Fields";
import { ListControl } from "./ListControl";
import { ReferenceControl } from "./ReferenceControl";

/** The fitting control for a type. */
export function Control(control: ControlProps) {
  const { type } = control;
  const choices = choicesOf(useSchema(), type);
  if (choices) return <ChoiceControl {...control} choices={choices} />;
  if (type.kind === "list") return <ListControl {...control} item={type.item} />;
  if (type.kind === "union") return <UnionControl {...control} />;
  if (type.kind === "model") return <NestedControl {...control} />;
  if (type.kind === "reference") return <ReferenceControl {...control} />;
  const scalar = scalarOf(type);
  return scalar && <scalar.Control {...control} />;
}

function NestedControl(control: ControlProps) {
  const { type, field, value, path, onChange } = control;
  const schema = useSchema();
  const model = findModel(schema, nameOf(type));
  const isSet = isPlainObject(value);
  return (
    <Frame
      control={control}
      extra={
        isSet &&
        field &&
        !field.required && (
          <button type="button" className="quiet" onClick={() => onChange(null)}>
            Remove
          </button>
        )
      }
    >
      {isSet && model ? (
        <div className="nested fields">
          <Fields model={model} path={path} values={value} onChange={(name, inner) => onChange({ ...value, [name]: inner })} />
        </div>
      ) : (
        <button type="button" className="add" onClick={() => onChange(blankValue(schema, type))}>
          Add {control.name.toLowerCase()}
        </button>
      )}
    </Frame>
  );
}

function UnionControl(control: ControlProps) {
  const schema = useSchema();
  const members = membersOf(schema, control.type);
  // Text could be several members, and an empty input is none, so the editor's choice is remembered.
  const [choice, setChoice] = useState<string>();
  const picked = members.find((member) => nameOf(member) === choice);
  const found = memberFor(members, control.value);
  const member = found?.kind === "model" || found?.kind === "literal" ? found : (picked ?? found);

  const choose = (index: number) => {
    const next = members[index];
    setChoice(next && nameOf(next));
    control.onChange(next ? blankValue(schema, next) : null);
  };
  return (
    <Frame control={control}>
      {(input) => (
        <>
          <select {...input} value={member ? members.indexOf(member) : -1} onChange={(event) => choose(Number(event.target.value))}>
            <option value={-1}>Not set</option>
            {members.map((member, i) => (
              <option key={i} value={i}>
                {memberLabel(schema, member)}
              </option>
            ))}
          </select>
          {member && member.kind !== "literal" && (
            <Control
              key={nameOf(member)}
              name={memberLabel(schema, member)}
              path={member.kind === "model" || member.kind === "list" ? control.path : ""}
              type={member}
              within={control.field ?? control.within}
              value={control.value}
              onChange={control.onChange}
            />
          )}
        </>
      )}
    </Frame>
  );
}
