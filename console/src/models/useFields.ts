import { useState } from "preact/hooks";
import type { Fault } from "../api/types";
import { parseJson, valueAt, withValue } from "../config/json";
import type { Entry } from "../config/types";

export interface FieldSpec {
  /** Within the entry, with dots, as the router names it in a fault. */
  path: string;
  label: string;
  type?: "number" | "list" | "json" | "boolean";
  options?: string[];
  /** Offered while typing, without ruling out other values. */
  suggestions?: string[];
  placeholder?: string;
  hint?: string;
  required?: boolean;
}

function toText(value: unknown, { type }: FieldSpec): string {
  if (value == null) return "";
  if (type === "list" && Array.isArray(value)) return value.join(", ");
  if (typeof value === "boolean") return value ? "yes" : "no";
  return typeof value === "string" ? value : JSON.stringify(value);
}

function toValue(text: string, { type }: FieldSpec): { value?: unknown; problem?: string } {
  if (text === "") return {};
  if (type === "boolean") return { value: text === "yes" };
  if (type === "list")
    return {
      value: text
        .split(",")
        .map((item) => item.trim())
        .filter(Boolean),
    };
  if (type === "number")
    return Number.isFinite(Number(text)) ? { value: Number(text) } : { problem: "must be a number, such as 0.5." };
  if (type !== "json") return { value: text };
  const value = parseJson(text);
  return value === undefined ? { problem: 'must be JSON, such as {"name": "value"}.' } : { value };
}

/** A form over one entry. Only the fields that were typed in are written back, so all else in the entry stays as it was. */
export function useFields<T extends Entry>(original: T, specsFor: (typed: (path: string) => string) => FieldSpec[]) {
  const [texts, setTexts] = useState<Record<string, string>>({});
  const textOf = (spec: FieldSpec) => texts[spec.path] ?? toText(valueAt(original, spec.path.split(".")), spec);
  const specs = specsFor((path) => textOf({ path, label: "" }).trim());

  let entry: Entry = original;
  const faults: Fault[] = [];
  for (const spec of specs) {
    const text = textOf(spec).trim();
    const { value, problem } = spec.required && text === "" ? { problem: "is required." } : toValue(text, spec);
    if (problem) faults.push({ path: spec.path, problem });
    else if (spec.path in texts) entry = withValue(entry, spec.path.split("."), value);
  }

  const set = (typed: Record<string, string>) => setTexts((now) => ({ ...now, ...typed }));
  return { specs, entry: entry as T, faults, textOf, set };
}

export type Fields = Omit<ReturnType<typeof useFields>, "entry">;

/** Whether a fault at `path` is one of `field`, or of something within it. */
export const isWithin = (path: string, field: string) =>
  path.startsWith(field) && /^($|[.[])/.test(path.slice(field.length));
