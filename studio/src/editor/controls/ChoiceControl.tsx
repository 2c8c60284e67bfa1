import { asText } from "../../ui/format";
import { type ControlProps, Frame } from "../../ui/Frame";

export function ChoiceControl({ choices, ...control }: ControlProps & { choices: unknown[] }) {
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
              {asText(choice)}
            </option>
          ))}
        </select>
      )}
    </Frame>
  );
}
