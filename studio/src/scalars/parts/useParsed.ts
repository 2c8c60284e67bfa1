import { useState } from "react";
import type { ControlProps } from "../../ui/Frame";

/**
 * What was typed stays for as long as the value is the one it gave, so that half-typed input is not rewritten. Text that `parse`
 * throws on leaves the value alone and makes the form invalid, which stops a save.
 */
export function useParsed(control: ControlProps, format: (value: unknown) => string, parse: (text: string) => unknown) {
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
