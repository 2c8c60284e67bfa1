import { asText } from "../../ui/format";
import type { ControlProps } from "../../ui/Frame";
import { NumberControl } from "../parts/NumberControl";
import { PlainCell, PlainView } from "../parts/plain";
import type { Scalar } from "../Scalar";

function IntControl(control: ControlProps) {
  return <NumberControl {...control} isWhole />;
}

export default {
  fits: Number.isInteger,
  blank: null,
  toText: asText,
  Control: IntControl,
  View: PlainView,
  Cell: PlainCell,
  filter: { operators: ["eq", "gte", "lte", "unset"], Operand: IntControl },
  isSortable: true,
  canBeTitle: false,
  isUpload: false,
  isPicture: false,
  isOpaque: false,
} satisfies Scalar;
