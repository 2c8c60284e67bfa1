import type { ComponentProps } from "react";

/** Enter sends and Shift+Enter breaks the line. An Enter that only confirms a word in an input method does neither. */
export function PromptBox(props: ComponentProps<"textarea">) {
  return (
    <textarea
      {...props}
      name="prompt"
      rows={1}
      required
      onKeyDown={(event) => {
        if (event.key !== "Enter" || event.shiftKey || event.nativeEvent.isComposing) return;
        event.preventDefault();
        event.currentTarget.form?.requestSubmit();
      }}
    />
  );
}
