import { asText } from "../../ui/format";
import { type ControlProps, Frame } from "../../ui/Frame";
import { PlainCell, PlainView } from "../parts/plain";
import type { Scalar } from "../Scalar";

function BooleanControl(control: ControlProps) {
  return (
    <Frame control={control}>
      {(input) => (
        <input
          {...input}
          type="checkbox"
          role="switch"
          checked={control.value === true}
          onChange={(event) => control.onChange(event.target.checked)}
        />
      )}
    </Frame>
  );
}

export default {
  fits: (value) => typeof value === "boolean",
  blank: false,
  toText: asText,
  Control: BooleanControl,
  View: PlainView,
  Cell: PlainCell,
  filter: { operators: ["eq"], Operand: BooleanControl },
  isSortable: true,
  canBeTitle: false,
  isUpload: false,
  isPicture: false,
  isOpaque: false,
} satisfies Scalar;
