import { asText } from "../../ui/format";
import { type ControlProps, Frame } from "../../ui/Frame";

/** One line without spaces around it. The server checks its form, since a browser's rules for these types are other ones. */
export function LineControl({ inputMode, ...control }: ControlProps & { inputMode: "email" | "url" }) {
  return (
    <Frame control={control}>
      {(input) => (
        <input
          {...input}
          inputMode={inputMode}
          autoCapitalize="none"
          spellCheck={false}
          value={asText(control.value)}
          onChange={(event) => control.onChange(event.target.value.trim() || null)}
        />
      )}
    </Frame>
  );
}
