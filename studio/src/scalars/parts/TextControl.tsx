import { type KeyboardEvent } from "react";
import { isOneLine } from "../../schema/lookup";
import { asText } from "../../ui/format";
import { type ControlProps, Frame } from "../../ui/Frame";

/** Always a text area, which grows: an input would drop the line breaks of text that has them. */
export function TextControl(control: ControlProps) {
  const [text, most] = [asText(control.value), control.field?.maxLength];
  const length = most === undefined ? 0 : Array.from(text).length;
  const takesOneLine = (control.field ? isOneLine(control.field) : control.onEnter !== undefined) && !text.includes("\n");
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key !== "Enter" || event.shiftKey || event.nativeEvent.isComposing || !takesOneLine) return;
    event.preventDefault();
    control.onEnter?.();
  };
  return (
    <Frame
      control={control}
      extra={
        most !== undefined && (
          <span className={length > most ? "error" : "hint"}>
            {length} / {most}
          </span>
        )
      }
    >
      {(input) => (
        <textarea
          {...input}
          rows={1}
          value={text}
          onKeyDown={onKeyDown}
          onChange={(event) => control.onChange(event.target.value || null)}
        />
      )}
    </Frame>
  );
}
