import { invalidArgument } from "./errors.js";
import type { Focus, IncludedAsset } from "./included.js";

export interface ImageOptions {
  /** The most pixels across. A picture is never enlarged. */
  width?: number | undefined;
  /** The most pixels down. */
  height?: number | undefined;
  /** "contain", the default, shows all of the picture. "cover" cuts it to the shape of `width` by `height`. */
  fit?: "contain" | "cover" | undefined;
  /** By default the picture's own. "auto" is the best that the browser takes. */
  format?: "jpeg" | "png" | "webp" | "avif" | "auto" | undefined;
  /** From 1 to 100. */
  quality?: number | undefined;
  /** What "cover" keeps near the middle. By default that of an included asset. */
  focus?: Focus | undefined;
}

export interface SrcSetOptions extends ImageOptions {
  /** The widths to offer. `width` and `height` only give the shape for "cover". */
  widths?: readonly number[] | undefined;
}

/** The address of a picture that the server can resize. */
interface Variant {
  path: string;
  /** Still encoded, so that a signature stays as it is. */
  parameters: Map<string, string>;
  fragment: string;
}

const longestSide = 4096;
const usualWidths = [320, 640, 960, 1280, 1920, 2560, 3840];

/** One order gives a variant one address in every cache. A signature stays in front, where the server takes it off on a write. */
const parameterOrder = ["expires", "signature", "w", "h", "fit", "focus", "format", "q"];

/** Other sites have folders called "assets" too, so it goes by the form of the name. */
const libraryAddress = /^((?!data:)[^?#]*\/assets\/(?:private-)?[0-9a-f]{40}(\.[a-z0-9]+)?)(?:\?([^#]*))?(#.*)?$/;

/** The address of a picture in another size or format. Any other address comes back as it is. */
export function imageUrl(image: string | IncludedAsset, options?: ImageOptions): string;
export function imageUrl(image: string | IncludedAsset | null | undefined, options?: ImageOptions): string | undefined;
export function imageUrl(image: string | IncludedAsset | null | undefined, options: ImageOptions = {}): string | undefined {
  if (image === null || image === undefined) return undefined;
  const asset = toAsset(image);
  const variant = variantOf(asset, options);
  return variant ? spellVariant(variant, sideOf(variant, "w"), sideOf(variant, "h")) : asset.url;
}

/** A `srcset` of one shape in several widths. It is empty where there are none to choose from, so the browser takes `src`. */
export function srcSet(image: string | IncludedAsset | null | undefined, options: SrcSetOptions = {}): string {
  const asset = toAsset(image ?? "");
  const variant = variantOf(asset, options);
  if (!variant) return "";

  const cut = variant.parameters.get("fit") === "cover" ? shapeOf(variant) : undefined;
  const widest = widestOf(asset, cut);
  const widths = (options.widths ?? usualWidths).map((width) => Math.min(toPixels(positive("widths", width)), widest));
  return Array.from(new Set(widths))
    .sort((a, b) => a - b)
    .map((width) => `${spellVariant(variant, width, cut && width / cut)} ${String(width)}w`)
    .join(", ");
}

/** A `loader` for `next/image`. A `src` from `imageUrl` keeps its shape, focus and format at every width. */
export function nextImageLoader({ src, width, quality }: { src: string; width: number; quality?: number | undefined }): string {
  const variant = variantOf({ url: src }, { quality });
  if (!variant) return src;
  if (!variant.parameters.has("format")) variant.parameters.set("format", "auto");
  const shape = shapeOf(variant);
  return spellVariant(variant, positive("width", width), shape && width / shape);
}

/** The library gives a private file's signed address beside its `url`. */
function toAsset(image: string | (IncludedAsset & { signedUrl?: string })): IncludedAsset {
  return typeof image === "string" ? { url: image } : { ...image, url: image.signedUrl ?? image.url };
}

/** The options count before what the address has, and that before the asset's focus. */
function variantOf(asset: IncludedAsset, options: ImageOptions): Variant | undefined {
  const [, path, extension = "", query = "", fragment = ""] = libraryAddress.exec(asset.url) ?? [];
  const isDecoded = asset.width === undefined ? /^\.(jpe?g|png|webp|gif)$/.test(extension) : asset.width !== null;
  if (path === undefined || !isDecoded) return undefined;

  const parameters = new Map(query.split("&").filter(Boolean).map(toParameter));
  const { width, height, fit, format, quality } = options;
  if (width !== undefined) parameters.set("w", String(positive("width", width)));
  if (height !== undefined) parameters.set("h", String(positive("height", height)));
  if (fit !== undefined) parameters.set("fit", encodeURIComponent(fit));
  if (format !== undefined) parameters.set("format", encodeURIComponent(format));
  if (quality !== undefined) parameters.set("q", String(Math.round(positive("quality", quality))));

  const focus = options.focus ?? (parameters.has("focus") ? undefined : asset.focus);
  if (focus && parameters.get("fit") === "cover") parameters.set("focus", `${String(focus.x)},${String(focus.y)}`);
  if (parameters.get("focus") === "0.5,0.5") parameters.delete("focus");
  return { path, parameters, fragment };
}

function toParameter(pair: string): [string, string] {
  const [name = "", ...value] = pair.split("=");
  return [name, value.join("=")];
}

/** The server would shorten each side by itself, which changes the shape. */
function spellVariant({ path, parameters, fragment }: Variant, width: number | undefined, height: number | undefined): string {
  const scale = width && height && parameters.get("fit") === "cover" ? Math.min(1, longestSide / Math.max(width, height)) : 1;
  const sized = new Map(parameters);
  for (const [name, side] of [
    ["w", width],
    ["h", height],
  ] as const) {
    if (side) sized.set(name, String(toPixels(side * scale)));
    else sized.delete(name);
  }
  const query = Array.from(sized)
    .sort(([a], [b]) => rankOf(a) - rankOf(b))
    .map(([name, value]) => `${name}=${value}`)
    .join("&");
  return path + (query && `?${query}`) + fragment;
}

function rankOf(parameter: string): number {
  return parameterOrder.includes(parameter) ? parameterOrder.indexOf(parameter) : parameterOrder.length;
}

function sideOf(variant: Variant, name: "w" | "h"): number | undefined {
  return Number(variant.parameters.get(name)) || undefined;
}

/** Width by height, where both are given. */
function shapeOf(variant: Variant): number | undefined {
  const [width, height] = [sideOf(variant, "w"), sideOf(variant, "h")];
  return width && height ? width / height : undefined;
}

/** A width that the picture cannot fill would have the browser draw it too small. */
function widestOf({ width, height }: IncludedAsset, cut: number | undefined): number {
  const shape = cut ?? (width && height ? width / height : Infinity);
  const tallest = Math.min(height ?? Infinity, longestSide);
  return toPixels(Math.min(width ?? Infinity, tallest * shape));
}

function toPixels(side: number): number {
  return Math.min(Math.max(Math.round(side), 1), longestSide);
}

function positive(option: string, value: number): number {
  if (Number.isFinite(value) && value > 0) return value;
  throw invalidArgument(`${option} must be above 0, and is ${String(value)}.`);
}
