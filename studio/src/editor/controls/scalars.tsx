import { type KeyboardEvent, useState } from "react";
import { isOneLine } from "../../schema/lookup";
import { asText } from "../../ui/format";
import { type ControlProps, Frame } from "../../ui/Frame";
import { Markdown } from "../../ui/Markdown";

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

export function MarkdownControl(control: ControlProps) {
  const [isPreviewing, setPreviewing] = useState(false);
  const text = asText(control.value);
  return (
    <Frame
      control={control}
      extra={
        <button type="button" className="quiet" aria-pressed={isPreviewing} onClick={() => setPreviewing(!isPreviewing)}>
          Preview
        </button>
      }
    >
      {(input) => (
        <div className={isPreviewing ? "pair" : undefined}>
          <textarea
            {...input}
            className="markdown"
            placeholder="Markdown"
            value={text}
            onChange={(event) => control.onChange(event.target.value || null)}
          />
          {isPreviewing && (
            <div className="preview">
              <Markdown text={text} />
            </div>
          )}
        </div>
      )}
    </Frame>
  );
}

export function BooleanControl(control: ControlProps) {
  return (
    <Frame control={control}>
      {(input) => (
        <input
          {...input}
          type="checkbox"
          role="switch"
          checked={control.value === true}
          onChange={(event) => control.onChange(event.target.checked)}
        />
      )}
    </Frame>
  );
}

export function ChoiceControl({ choices, ...control }: ControlProps & { choices: unknown[] }) {
  return (
    <Frame control={control}>
      {(input) => (
        <select
          {...input}
          value={choices.indexOf(control.value)}
          onChange={(event) => control.onChange(choices[Number(event.target.value)] ?? null)}
        >
          <option value={-1}>Not set</option>
          {choices.map((choice, i) => (
            <option key={i} value={i}>
              {asText(choice)}
            </option>
          ))}
        </select>
      )}
    </Frame>
  );
}
