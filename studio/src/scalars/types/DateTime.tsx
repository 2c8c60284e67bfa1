import { asText, formatDate } from "../../ui/format";
import { type ControlProps, Frame } from "../../ui/Frame";
import { useParsed } from "../parts/useParsed";
import type { Scalar } from "../Scalar";

function toLocalTime(value: unknown): string {
  const date = new Date(asText(value));
  return Number.isNaN(date.getTime()) ? "" : new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

function DateTimeControl(control: ControlProps) {
  const { props } = useParsed(control, toLocalTime, (text) => new Date(text).toISOString());
  return (
    <Frame control={control} extra={<span className="hint">{Intl.DateTimeFormat().resolvedOptions().timeZone}</span>}>
      {(input) => <input {...input} {...props} type="datetime-local" max="9999-12-31T23:59" />}
    </Frame>
  );
}

export default {
  fits: (value) => typeof value === "string" && /^\d{4}-\d\d-\d\dT/.test(value),
  blank: null,
  toText: formatDate,
  Control: DateTimeControl,
  View: ({ value }) => <p>{formatDate(value)}</p>,
  Cell: ({ value }) => formatDate(value),
  filter: { operators: ["gt", "lt", "unset"], Operand: DateTimeControl },
  isSortable: true,
  canBeTitle: false,
  isUpload: false,
  isPicture: false,
  isOpaque: false,
} satisfies Scalar;
