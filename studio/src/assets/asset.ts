import { addressOf, assetNameIn } from "../api/base";
import { path } from "../api/http";
import { useGet } from "../api/queries";

/** Each from 0 to 1. */
export interface Focus {
  x: number;
  y: number;
}

export interface Asset {
  name: string;
  url: string;
  /** A private asset's address, for the next 45 minutes at least. */
  signedUrl?: string | null;
  filename: string;
  contentType: string;
  size: number;
  width: number | null;
  height: number | null;
  alt: string;
  focus: Focus;
  tags: string[];
  private: boolean;
  problem: { code: string; message: string } | null;
  createdAt: string;
}

export interface Use {
  model: string;
  id: string;
  field: string;
  unpublished: boolean;
  release: string | null;
}

export interface UsedAsset extends Asset {
  /** The first of `uses`. */
  usedBy: Use[];
  uses: number;
}

const signatureRenewalMs = 30 * 60_000;

export const isPrivateName = (name: string | undefined) => name?.startsWith("private-") === true;

/** Without a name nothing is read. */
export function useAsset(name: string | undefined) {
  return useGet<UsedAsset>(path`/api/assets/${name ?? ""}`, undefined, {
    enabled: name !== undefined,
    refetchInterval: isPrivateName(name) && signatureRenewalMs,
  });
}

/** The path by which the browser gets the file. */
export const readablePath = (asset: Asset) => asset.signedUrl ?? asset.url;

/** For a stored address whose other details are not needed, so that only a private one costs a request. */
export function useReadablePath(url: string): { path: string | undefined; isMissing: boolean } {
  const name = assetNameIn(url);
  const { data, isError } = useAsset(isPrivateName(name) ? name : undefined);
  if (!isPrivateName(name)) return { path: url, isMissing: false };
  const parameters = new URL(url, location.origin).search.replace("?", "&");
  return { path: data && readablePath(data) + parameters, isMissing: isError };
}

export type Variant = Partial<Record<"w" | "h" | "fit" | "focus", string | number>>;

/** WebP, because the server makes it much sooner than the AVIF that `auto` would choose. */
export function variantAddress(readable: string, variant: Variant): string {
  const { pathname, searchParams } = new URL(readable, location.origin);
  for (const [name, value] of Object.entries({ ...variant, format: "webp" })) searchParams.set(name, String(value));
  return addressOf(`${pathname}?${searchParams.toString()}`);
}

const shownTypes = /^image\/(jpeg|png|webp|gif|avif|svg\+xml|bmp|x-icon)\b/;

export const isShownByBrowsers = (asset: Asset) => shownTypes.test(asset.contentType);

export const hasPicture = (asset: Asset) => isShownByBrowsers(asset) && !asset.problem;

/** An upload through the API may have come without a name. */
export const filenameOf = (asset: Asset) => asset.filename || asset.name;

/** By its path, so that the text holds no host and no signature. */
export function markdownOf(asset: Asset): string {
  const escaped = (text: string) => text.replace(/\s+/g, " ").replace(/[\\[\]*_`<&]/g, "\\$&");
  return hasPicture(asset) ? `![${escaped(asset.alt)}](${asset.url})` : `[${escaped(filenameOf(asset))}](${asset.url})`;
}
