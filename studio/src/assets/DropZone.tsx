import { Upload } from "lucide-react";
import { type ReactNode, useRef, useState } from "react";

interface Props {
  accept?: string;
  /** What it takes, in words. */
  note?: string;
  takesMany?: boolean;
  isBusy: boolean;
  onFiles: (files: File[]) => void;
  preview?: ReactNode;
  children?: ReactNode;
}

export function DropZone({ accept, note, takesMany, isBusy, onFiles, preview, children }: Props) {
  const input = useRef<HTMLInputElement>(null);
  const [isOver, setOver] = useState(false);
  const invitation = takesMany ? "Drop files here" : "Drop a file here";
  const hint = isBusy ? "Uploading…" : invitation;
  return (
    <div
      className="drop-zone"
      data-over={isOver}
      onDragLeave={() => setOver(false)}
      onDragOver={(event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        setOver(true);
      }}
      onDrop={(event) => {
        event.preventDefault();
        setOver(false);
        onFiles([...event.dataTransfer.files]);
      }}
    >
      {!isBusy && preview ? (
        preview
      ) : (
        <span className="hint">
          {hint}
          {note && <small>{note}</small>}
        </span>
      )}
      <div className="actions">
        <button type="button" onClick={() => input.current?.click()}>
          <Upload />
          Upload
        </button>
        {children}
      </div>
      <input
        ref={input}
        type="file"
        hidden
        accept={accept}
        multiple={takesMany}
        onChange={({ target }) => {
          onFiles([...(target.files ?? [])]);
          target.value = "";
        }}
      />
    </div>
  );
}
