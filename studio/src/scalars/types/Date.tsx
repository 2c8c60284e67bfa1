import { asText } from "../../ui/format";
import { type ControlProps, Frame } from "../../ui/Frame";
import { useParsed } from "../parts/useParsed";
import type { Scalar } from "../Scalar";

/** A day is parsed as midnight in UTC, so in any other zone it could show as the day before. */
const dayFormat = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeZone: "UTC" });

function formatDay(value: unknown): string {
  const day = new Date(asText(value));
  return Number.isNaN(day.getTime()) ? "" : dayFormat.format(day);
}

function DateControl(control: ControlProps) {
  const { props } = useParsed(control, asText, (text) => text);
  return <Frame control={control}>{(input) => <input {...input} {...props} type="date" max="9999-12-31" />}</Frame>;
}

export default {
  fits: (value) => typeof value === "string" && /^\d{4}-\d\d-\d\d$/.test(value),
  blank: null,
  toText: formatDay,
  Control: DateControl,
  View: ({ value }) => <p>{formatDay(value)}</p>,
  Cell: ({ value }) => formatDay(value),
  filter: { operators: ["gt", "lt", "eq", "unset"], Operand: DateControl },
  isSortable: true,
  canBeTitle: false,
  isUpload: false,
  isPicture: false,
  isOpaque: false,
} satisfies Scalar;
