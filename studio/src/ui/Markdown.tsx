import ReactMarkdown, { type Components } from "react-markdown";
import remarkGfm from "remark-gfm";
import { addressOf } from "../api/base";
import { Picture } from "./Media";

const components: Components = {
  img: ({ src, alt }) => <Picture url={src ?? ""} alt={alt ?? ""} />,
  a: ({ href, children }) =>
    href ? (
      <a href={addressOf(href)} target="_blank" rel="noreferrer">
        {children}
      </a>
    ) : (
      children
    ),
};

/** Builds elements, never HTML: markup in the text stays text, and script addresses are dropped. */
export function Markdown({ text }: { text: string }) {
  return (
    <div className="prose">
      <ReactMarkdown remarkPlugins={[remarkGfm]} components={components}>
        {text}
      </ReactMarkdown>
    </div>
  );
}
