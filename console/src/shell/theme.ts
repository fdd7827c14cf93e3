export const themes = ["system", "light", "dark"] as const;
export type Theme = (typeof themes)[number];

const item = "frouter.theme";

export const savedTheme = (): Theme => themes.find((theme) => theme === localStorage.getItem(item)) ?? "system";

export function applyTheme(theme: Theme) {
  localStorage.setItem(item, theme);
  document.documentElement.dataset.theme = theme;
}
