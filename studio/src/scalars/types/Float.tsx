import { asText } from "../../ui/format";
import type { ControlProps } from "../../ui/Frame";
import { NumberControl } from "../parts/NumberControl";
import { PlainCell, PlainView } from "../parts/plain";
import type { Scalar } from "../Scalar";

function FloatControl(control: ControlProps) {
  return <NumberControl {...control} isWhole={false} />;
}

export default {
  fits: (value) => typeof value === "number",
  blank: null,
  toText: asText,
  Control: FloatControl,
  View: PlainView,
  Cell: PlainCell,
  filter: { operators: ["eq", "gte", "lte", "unset"], Operand: FloatControl },
  isSortable: true,
  canBeTitle: false,
  isUpload: false,
  isPicture: false,
  isOpaque: false,
} satisfies Scalar;
