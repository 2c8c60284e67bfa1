import { useState } from "react";
import { StoredPicture } from "../../assets/Thumbnail";
import { asText } from "../../ui/format";
import { type ControlProps, Frame } from "../../ui/Frame";
import { Markdown } from "../../ui/Markdown";
import { TextControl } from "../parts/TextControl";
import type { Scalar } from "../Scalar";

const previewWidth = 800;

/** An address that asks for a size of its own gets that one. */
function PreviewPicture({ url, alt }: { url: string; alt: string }) {
  return <StoredPicture url={url} alt={alt} variant={/[?&][wh]=/.test(url) ? {} : { w: previewWidth }} />;
}

function MarkdownControl(control: ControlProps) {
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
              <Markdown text={text} Image={PreviewPicture} />
            </div>
          )}
        </div>
      )}
    </Frame>
  );
}

export default {
  fits: (value) => typeof value === "string",
  blank: null,
  toText: asText,
  Control: MarkdownControl,
  View: ({ value }) => <Markdown text={asText(value)} />,
  Cell: null,
  filter: { operators: ["contains", "unset"], Operand: TextControl },
  isSortable: false,
  canBeTitle: false,
  isUpload: false,
  isPicture: false,
  isOpaque: false,
} satisfies Scalar;
