import { isUnsetZero } from "../../schema/lookup";
import { asText } from "../../ui/format";
import { type ControlProps, Frame } from "../../ui/Frame";
import { useParsed } from "./useParsed";

/** A browser's own number input drops the decimal mark that its language does not use, which turns 12,50 into 1250. */
function parseNumber(text: string, isWhole: boolean): number {
  if ((isWhole ? /^-?[1-9]\d{0,2}[.,]\d{3}$/ : /^-?[1-9]\d{0,2},\d{3}$/).test(text))
    throw new Error("This could be thousands or decimals. Write thousands with no mark, and these decimals with a dot.");
  const number = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text.replace(",", ".")) : NaN;
  if (!Number.isFinite(number)) throw new Error(`Write a number, such as ${isWhole ? "1200" : "1200.5"}.`);
  return number;
}

export function NumberControl({ isWhole, ...control }: ControlProps & { isWhole: boolean }) {
  const { problem, props } = useParsed(
    control,
    (value) => (isUnsetZero(control.field, value) ? "" : asText(value)),
    (text) => parseNumber(text, isWhole),
  );
  // A phone's keypad for decimals has no minus.
  const inputMode = (control.field?.min ?? -1) >= 0 ? "decimal" : undefined;
  return (
    <Frame control={control} problem={problem}>
      {(input) => <input {...input} {...props} className="number" inputMode={inputMode} autoComplete="off" />}
    </Frame>
  );
}
