import { asText } from "../../ui/format";
import { LineControl } from "../parts/LineControl";
import { PlainCell, PlainView } from "../parts/plain";
import { TextControl } from "../parts/TextControl";
import type { Scalar } from "../Scalar";

export default {
  fits: (value) => typeof value === "string",
  blank: null,
  toText: asText,
  Control: (control) => <LineControl {...control} inputMode="url" />,
  View: PlainView,
  Cell: PlainCell,
  filter: { operators: ["contains", "eq", "not", "unset"], Operand: TextControl },
  isSortable: true,
  canBeTitle: false,
  isUpload: false,
  isPicture: false,
  isOpaque: false,
} satisfies Scalar;
