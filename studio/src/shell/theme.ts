export const themes = ["system", "light", "dark"] as const;

/** Applies a theme and remembers it; with none, applies the one remembered. */
export function applyTheme(theme?: (typeof themes)[number]): void {
  if (theme) document.documentElement.dataset.theme = theme;
  try {
    if (theme) localStorage.setItem("quoin-theme", theme);
    else document.documentElement.dataset.theme = localStorage.getItem("quoin-theme") ?? "system";
  } catch {
    // Storage is blocked, so the choice lasts until the page closes.
  }
}
