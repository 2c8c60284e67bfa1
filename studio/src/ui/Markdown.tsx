import { type ComponentProps, type ComponentType, useMemo } from "react";
import ReactMarkdown, { type Components, defaultUrlTransform } from "react-markdown";
import remarkGfm from "remark-gfm";
import { addressOf, baseUrl } from "../api/base";
import { Picture } from "./Media";

const isEntryLink = (url: string) => url.startsWith("entry:");

/** An address that was copied from the library is a full one. */
const withoutOwnHost = (url: string) => (url.startsWith(`${baseUrl}/assets/`) ? url.slice(baseUrl.length) : url);

const safeUrl = (url: string) => (isEntryLink(url) ? url : defaultUrlTransform(withoutOwnHost(url)));

/** Only the user's site knows where an entry is, so a link to one is marked but leads nowhere. */
function Anchor({ href, children }: ComponentProps<"a">) {
  if (!href) return children;
  if (isEntryLink(href))
    return (
      <span className="entry-link" title="A link to an entry">
        {children}
      </span>
    );
  return (
    <a href={addressOf(href)} target="_blank" rel="noreferrer">
      {children}
    </a>
  );
}

/** Builds elements, never HTML: markup in the text stays text, and script addresses are dropped. */
export function Markdown({ text, Image = Picture }: { text: string; Image?: ComponentType<ComponentProps<typeof Picture>> }) {
  const components = useMemo<Components>(
    () => ({
      a: Anchor,
      img: ({ src = "", alt = "" }) =>
        isEntryLink(src) ? <span className="badge">{alt || "Embedded entry"}</span> : <Image url={src} alt={alt} />,
    }),
    [Image],
  );
  return (
    <div className="prose">
      <ReactMarkdown remarkPlugins={[remarkGfm]} components={components} urlTransform={safeUrl}>
        {text}
      </ReactMarkdown>
    </div>
  );
}
