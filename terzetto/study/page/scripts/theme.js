// Light or dark. The system decides, unless the reader has chosen the other one.

const THEME_KEY = "terzetto-theme";

export function restoreTheme() {
  try {
    document.documentElement.dataset.theme = localStorage.getItem(THEME_KEY) ?? "";
  } catch {
    // The browser forbids storage.
  }
}

export function switchTheme() {
  const { dataset } = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const theme = (dataset.theme || system) === "dark" ? "light" : "dark";
  dataset.theme = theme === system ? "" : theme;
  try {
    localStorage.setItem(THEME_KEY, dataset.theme);
  } catch {
    // The choice then lasts until the page is closed.
  }
}
