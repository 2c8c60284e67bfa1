/** What QUOIN_BASE_PATH puts before every path of the server's. The page's own modules are served under it too. */
export const basePath = new URL(import.meta.url).pathname.replace(/\/studio\/static\/[^/]*$/, "");

export const baseUrl = location.origin + basePath;

/** The asset that a path leads to, also with a variant's parameters. */
export function assetNameIn(url: string): string | undefined {
  return /^\/assets\/(\w[\w.-]*)(?:[?#]|$)/.exec(url)?.[1];
}

export function isOwnAsset(url: string): boolean {
  return assetNameIn(url) !== undefined;
}

/** Entries hold an asset's path without the base path, so that they can move. */
export function addressOf(url: string): string {
  return isOwnAsset(url) ? basePath + url : url;
}
