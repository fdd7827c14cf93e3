import { parseTree, type Node, type ParseError } from "jsonc-parser";
import type { Config, Entry } from "./types";

const exact = JSON as { rawJSON?: (text: string) => unknown; isRawJSON?: (value: unknown) => boolean };

export const isEntry = (value: unknown): value is Entry =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !exact.isRawJSON?.(value);

/** Takes comments, as the router does. Undefined if the text is not JSON. */
export function parseJson(text: string): unknown {
  function valueOf(node: Node | undefined): unknown {
    const children = node?.children ?? [];
    if (node?.type === "array") return children.map(valueOf);
    if (node?.type === "object") {
      return Object.fromEntries(children.map(({ children: pair }) => [String(pair?.[0]?.value), valueOf(pair?.[1])]));
    }
    // A 64-bit seed would be rounded as a number.
    const digits = node?.type === "number" ? text.slice(node.offset, node.offset + node.length) : "";
    return /^-?\d{16,}$/.test(digits) && exact.rawJSON ? exact.rawJSON(digits) : node?.value;
  }

  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  return errors.length === 0 ? valueOf(root) : undefined;
}

export const writeJson = (value: unknown) => JSON.stringify(value, null, 2);

/** Undefined if an edit in the JSON editor has left it in no shape for the forms. */
export function parseConfig(text: string): Config | undefined {
  const root = parseJson(text);
  if (!isEntry(root)) return undefined;
  const { providers = {}, models = [], routes = {} } = root;
  const isText = (value: unknown) => typeof value === "string";
  const has = (entry: unknown, required: string[], optional: string[]) =>
    isEntry(entry) &&
    required.every((name) => isText(entry[name])) &&
    optional.every((name) => isText(entry[name] ?? ""));
  const isRoute = (route: unknown) =>
    isEntry(route) && (route.models == null || (Array.isArray(route.models) && route.models.every(isText)));
  const fits =
    isEntry(providers) &&
    Object.values(providers).every((provider) => has(provider, ["kind"], ["base_url", "api_key_env"])) &&
    Array.isArray(models) &&
    models.every((model) => has(model, ["id", "provider", "model"], ["pool", "fallback", "catalog_model"])) &&
    isEntry(routes) &&
    Object.values(routes).every(isRoute);
  return fits ? ({ ...root, providers, models: models as unknown, routes } as Config) : undefined;
}

export const valueAt = (entry: unknown, [name, ...rest]: string[]): unknown =>
  name === undefined ? entry : isEntry(entry) ? valueAt(entry[name], rest) : undefined;

/** A copy with one value set. Undefined removes it, and the objects that it leaves empty. */
export function withValue(entry: Entry, [name = "", ...rest]: string[], value: unknown): Entry {
  const inner = entry[name];
  const next = rest.length === 0 ? value : withValue(isEntry(inner) ? inner : {}, rest, value);
  const isGone = next === undefined || (rest.length > 0 && Object.keys(next as Entry).length === 0);
  return isGone
    ? Object.fromEntries(Object.entries(entry).filter(([key]) => key !== name))
    : { ...entry, [name]: next };
}
