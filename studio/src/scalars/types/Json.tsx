import { asText } from "../../ui/format";
import { type ControlProps, Frame } from "../../ui/Frame";
import { PlainView } from "../parts/plain";
import { useParsed } from "../parts/useParsed";
import type { Scalar } from "../Scalar";

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text, (_, value: unknown) => {
      if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER)
        throw new RangeError("A browser cannot keep every digit of so large a number. Put it in quotes.");
      return value;
    });
  } catch (error) {
    throw error instanceof SyntaxError ? new Error(`This is not valid JSON. ${error.message}`, { cause: error }) : error;
  }
}

function JsonControl(control: ControlProps) {
  const format = (value: unknown) => (value === null || value === undefined ? "" : JSON.stringify(value, null, 2));
  const { problem, props } = useParsed(control, format, parseJson);
  return (
    <Frame control={control} problem={problem}>
      {(input) => <textarea {...input} {...props} className="json" spellCheck={false} placeholder="JSON" />}
    </Frame>
  );
}

export default {
  fits: () => true,
  blank: null,
  toText: asText,
  Control: JsonControl,
  View: PlainView,
  Cell: null,
  filter: null,
  isSortable: false,
  canBeTitle: false,
  isUpload: false,
  isPicture: false,
  isOpaque: true,
} satisfies Scalar;
