import { useState } from "react";
import { isUnsetZero, scalarOf } from "../../schema/lookup";
import { asText } from "../../ui/format";
import { type ControlProps, Frame } from "../../ui/Frame";

/**
 * What was typed stays for as long as the value is the one it gave, so that half-typed input is not rewritten. Text that `parse`
 * throws on leaves the value alone and makes the form invalid, which stops a save.
 */
function useParsed(control: ControlProps, format: (value: unknown) => string, parse: (text: string) => unknown) {
  const [last, setLast] = useState<{ text: string; value: unknown; problem?: string }>();
  const typed = last?.value === control.value ? last : undefined;
  const onChange = ({ target: { value: text } }: { target: { value: string } }) => {
    try {
      const value = text.trim() ? parse(text.trim()) : null;
      setLast({ text, value });
      control.onChange(value);
    } catch (error) {
      setLast({ text, value: control.value, problem: (error as Error).message });
    }
  };
  const ref = (input: HTMLInputElement | HTMLTextAreaElement | null) => input?.setCustomValidity(typed?.problem ?? "");
  return { problem: typed?.problem, props: { value: typed?.text ?? format(control.value), onChange, ref } };
}

/** A browser's own number input drops the decimal mark that its language does not use, which turns 12,50 into 1250. */
function parseNumber(text: string, isWhole: boolean): number {
  if ((isWhole ? /^-?[1-9]\d{0,2}[.,]\d{3}$/ : /^-?[1-9]\d{0,2},\d{3}$/).test(text))
    throw new Error("This could be thousands or decimals. Write thousands with no mark, and these decimals with a dot.");
  const number = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text.replace(",", ".")) : NaN;
  if (!Number.isFinite(number)) throw new Error(`Write a number, such as ${isWhole ? "1200" : "1200.5"}.`);
  return number;
}

export function NumberControl(control: ControlProps) {
  const { problem, props } = useParsed(
    control,
    (value) => (isUnsetZero(control.field, value) ? "" : asText(value)),
    (text) => parseNumber(text, scalarOf(control.type) === "Int"),
  );
  // A phone's keypad for decimals has no minus.
  const inputMode = (control.field?.min ?? -1) >= 0 ? "decimal" : undefined;
  return (
    <Frame control={control} problem={problem}>
      {(input) => <input {...input} {...props} className="number" inputMode={inputMode} autoComplete="off" />}
    </Frame>
  );
}

function toLocalTime(value: unknown): string {
  const date = new Date(asText(value));
  return Number.isNaN(date.getTime()) ? "" : new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

export function DateControl(control: ControlProps) {
  const { props } = useParsed(control, toLocalTime, (text) => new Date(text).toISOString());
  return (
    <Frame control={control} extra={<span className="hint">{Intl.DateTimeFormat().resolvedOptions().timeZone}</span>}>
      {(input) => <input {...input} {...props} type="datetime-local" max="9999-12-31T23:59" />}
    </Frame>
  );
}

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

export function JsonControl(control: ControlProps) {
  const format = (value: unknown) => (value === null || value === undefined ? "" : JSON.stringify(value, null, 2));
  const { problem, props } = useParsed(control, format, parseJson);
  return (
    <Frame control={control} problem={problem}>
      {(input) => <textarea {...input} {...props} className="json" spellCheck={false} placeholder="JSON" />}
    </Frame>
  );
}
