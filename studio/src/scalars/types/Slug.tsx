import { asText } from "../../ui/format";
import { type ControlProps, Frame } from "../../ui/Frame";
import type { Scalar } from "../Scalar";
import StringScalar from "./String";

function SlugControl(control: ControlProps) {
  return (
    <Frame control={control}>
      {(input) => (
        <input
          {...input}
          autoCapitalize="none"
          spellCheck={false}
          placeholder={control.field?.from && "Made when you save"}
          value={asText(control.value)}
          // Each character stays one, so that the cursor keeps its place.
          onChange={(event) => control.onChange(event.target.value.toLowerCase().replace(/\s/g, "-") || null)}
        />
      )}
    </Frame>
  );
}

export default { ...StringScalar, Control: SlugControl, canBeTitle: false } satisfies Scalar;
