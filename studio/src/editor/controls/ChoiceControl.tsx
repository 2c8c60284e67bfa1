import { choiceLabel } from "../../schema/labels";
import { useSchema } from "../../schema/lookup";
import { type ControlProps, Frame } from "../../ui/Frame";

export function ChoiceControl({ choices, ...control }: ControlProps & { choices: unknown[] }) {
  const schema = useSchema();
  return (
    <Frame control={control}>
      {(input) => (
        <select
          {...input}
          value={choices.indexOf(control.value)}
          onChange={(event) => control.onChange(choices[Number(event.target.value)] ?? null)}
        >
          <option value={-1}>Not set</option>
          {choices.map((choice, i) => (
            <option key={i} value={i}>
              {choiceLabel(schema, control.type, choice)}
            </option>
          ))}
        </select>
      )}
    </Frame>
  );
}
