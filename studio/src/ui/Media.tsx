import { Paperclip } from "lucide-react";
import { addressOf, isOwnAsset } from "../api/base";

/** The page loads nothing from other hosts, so only these can be shown as pictures. */
export function isShowable(url: string): boolean {
  return isOwnAsset(url) || url.startsWith("data:image/");
}

export function FileLink({ url, children }: { url: string; children?: string }) {
  if (!isOwnAsset(url) && !/^https?:\/\//i.test(url)) return <span className="file">{children || url}</span>;
  return (
    <a className="file" href={addressOf(url)} target="_blank" rel="noreferrer">
      <Paperclip />
      {children || url.replace(/^\/assets\//, "")}
    </a>
  );
}

export function Picture({ url, alt }: { url: string; alt: string }) {
  return isShowable(url) ? <img src={addressOf(url)} alt={alt} loading="lazy" /> : <FileLink url={url} />;
}
