import { useState } from "react";
import { asText } from "../../ui/format";
import { Markdown } from "../../ui/Markdown";
import { type ControlProps, Frame } from "./Frame";

/** Always a text area, which grows: an input would drop the line breaks of text that has them. */
export function TextControl(control: ControlProps) {
  const [text, most] = [asText(control.value), control.field?.maxLength];
  const length = most === undefined ? 0 : Array.from(text).length;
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
      {(input) => <textarea {...input} rows={1} value={text} onChange={(event) => control.onChange(event.target.value || null)} />}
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

export function NumberControl(control: ControlProps) {
  return (
    <Frame control={control}>
      {(input) => (
        <input
          {...input}
          type="number"
          step="any"
          value={typeof control.value === "number" ? control.value : ""}
          onChange={({ target }) => control.onChange(target.value === "" ? null : target.valueAsNumber)}
        />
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

function toLocalTime(value: unknown): string {
  const date = new Date(asText(value));
  return Number.isNaN(date.getTime()) ? "" : new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

/** What was typed stays for as long as the value is the one it gave, so that half-typed input is not rewritten. */
function useTyped(value: unknown, format: (value: unknown) => string) {
  const [typed, setTyped] = useState<{ text: string; value: unknown }>();
  return [typed && typed.value === value ? typed.text : format(value), setTyped] as const;
}

export function DateControl(control: ControlProps) {
  const [text, setTyped] = useTyped(control.value, toLocalTime);
  const change = (text: string) => {
    const date = new Date(text);
    const value = Number.isNaN(date.getTime()) ? null : date.toISOString();
    setTyped({ text, value });
    control.onChange(value);
  };
  return (
    <Frame control={control} extra={<span className="hint">{Intl.DateTimeFormat().resolvedOptions().timeZone}</span>}>
      {(input) => (
        <input {...input} type="datetime-local" max="9999-12-31T23:59" value={text} onChange={(event) => change(event.target.value)} />
      )}
    </Frame>
  );
}

export function JsonControl(control: ControlProps) {
  const [text, setTyped] = useTyped(control.value, (value) =>
    value === null || value === undefined ? "" : JSON.stringify(value, null, 2),
  );
  const change = (area: HTMLTextAreaElement) => {
    try {
      const value: unknown = area.value.trim() ? JSON.parse(area.value) : null;
      area.setCustomValidity("");
      setTyped({ text: area.value, value });
      control.onChange(value);
    } catch (error) {
      area.setCustomValidity(`This is not valid JSON. ${(error as Error).message}`);
      setTyped({ text: area.value, value: control.value });
    }
  };
  return (
    <Frame control={control}>
      {(input) => (
        <textarea
          {...input}
          className="json"
          spellCheck={false}
          placeholder="JSON"
          value={text}
          onChange={(event) => change(event.target)}
        />
      )}
    </Frame>
  );
}
