import { Copy, Download } from "lucide-react";
import { type ReactNode, useMemo } from "react";
import { copy, download } from "./browser";

const kinds = ["comment", "string", "attribute", "keyword", "number", "type"];

/** One pattern, with a group for each kind, is close enough for schemas, TypeScript and JSON. */
const token =
  /((?<![:\w])\/\/.*|\/\*[^]*?\*\/)|("""[^]*?"""|"(?:[^"\\\n]|\\.)*")|(@\w+|->)|\b((?:model|union|function|attribute|export|import|interface|type|const|await|new|from|as)(?= )|true\b|false\b|null\b)|\b(\d+(?:\.\d+)?)\b|\b([A-Z]\w*)/g;

const longestHighlighted = 200_000;

function highlight(text: string): ReactNode[] {
  const parts: ReactNode[] = [];
  let end = 0;
  for (const match of text.length > longestHighlighted ? [] : text.matchAll(token)) {
    const kind = kinds[match.slice(1).findIndex(Boolean)];
    parts.push(
      text.slice(end, match.index),
      <span key={match.index} className={kind}>
        {match[0]}
      </span>,
    );
    end = match.index + match[0].length;
  }
  return [...parts, text.slice(end)];
}

export function Code({ name, text, isFile, isProse }: { name: string; text: string; isFile?: boolean; isProse?: boolean }) {
  const parts = useMemo(() => (isProse ? text : highlight(text)), [text, isProse]);
  return (
    <figure className="code">
      <figcaption>
        <span>{name}</span>
        <button type="button" className="icon" aria-label={`Copy ${name}`} title="Copy" onClick={() => void copy(text)}>
          <Copy />
        </button>
        {isFile && (
          <button
            type="button"
            className="icon"
            aria-label={`Download ${name}`}
            title="Download"
            onClick={() => download(name.replace(/.*\//, ""), text)}
          >
            <Download />
          </button>
        )}
      </figcaption>
      <pre tabIndex={0} className={isProse ? "wrapped" : undefined}>
        {parts}
      </pre>
    </figure>
  );
}
