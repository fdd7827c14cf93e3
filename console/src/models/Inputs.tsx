import { useId } from "preact/hooks";
import type { Fault } from "../api/types";
import { isWithin, type Fields, type FieldSpec } from "./useFields";

interface InputProps {
  spec: FieldSpec;
  text: string;
  faults: Fault[];
  onInput: (text: string) => void;
}

export function Input({ spec, text, faults, onInput }: InputProps) {
  const id = useId();
  const { label, type, placeholder, hint, required, suggestions } = spec;
  const options = type === "boolean" ? ["yes", "no"] : spec.options;
  const problem = faults
    .filter((fault) => isWithin(fault.path, spec.path))
    .map((fault) => `${label}${fault.path.slice(spec.path.length)} ${fault.problem}`)
    .join(" ");
  const common = {
    id,
    value: text,
    "aria-required": required,
    "aria-invalid": problem !== "",
    "aria-describedby": `${id}-note`,
    onInput: (event: Event) => onInput((event.currentTarget as HTMLInputElement).value),
  };

  return (
    <div class={type === "json" ? "input wide" : "input"}>
      <label for={id}>{label}</label>
      {options ? (
        <select {...common}>
          {!(required && text) && <option value="">{placeholder ?? (required ? "Choose…" : "Default")}</option>}
          {[...new Set([...options, text])].filter(Boolean).map((option) => (
            <option key={option}>{option}</option>
          ))}
        </select>
      ) : type === "json" ? (
        <textarea {...common} rows={2} spellcheck={false} placeholder={placeholder} />
      ) : (
        <input
          {...common}
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
          inputMode={type === "number" ? "decimal" : undefined}
          placeholder={placeholder}
          list={suggestions && `${id}-list`}
        />
      )}
      {suggestions && (
        <datalist id={`${id}-list`}>
          {suggestions.map((value) => (
            <option key={value} value={value} />
          ))}
        </datalist>
      )}
      <p id={`${id}-note`} class={problem ? "fault" : "muted"}>
        {problem || hint}
      </p>
    </div>
  );
}

/** The fields from `from` up to `to`, by their paths. */
export function Inputs({ fields, faults, from, to }: { fields: Fields; faults: Fault[]; from?: string; to?: string }) {
  const place = (path?: string) => (path ? fields.specs.findIndex((spec) => spec.path === path) : undefined);
  return (
    <div class="inputs">
      {fields.specs.slice(place(from), place(to)).map((spec) => (
        <Input
          key={spec.path}
          spec={spec}
          text={fields.textOf(spec)}
          faults={faults}
          onInput={(text) => fields.set({ [spec.path]: text })}
        />
      ))}
    </div>
  );
}
