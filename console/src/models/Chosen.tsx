import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Fault } from "../api/types";
import { Input } from "./Inputs";

interface Props {
  label: string;
  hint: string;
  chosen: string[];
  offered: string[];
  faults: Fault[];
  onChange: (chosen: string[]) => void;
  /** Further fields for one of the chosen. */
  children?: (id: string) => ComponentChildren;
}

/** A list of models, in the order in which they were added. Its faults are those at the path `models`. */
export function Chosen({ label, hint, chosen, offered, faults, onChange, children }: Props) {
  const options = offered.filter((id) => !chosen.includes(id));
  // Arrow keys change a closed select at once, so adding takes a button of its own.
  const [picked, setPicked] = useState("");
  const next = options.includes(picked) ? picked : options[0];

  return (
    <>
      <div class="adder">
        <Input
          spec={{ path: "models", label, hint, options, required: true, placeholder: "None left" }}
          text={next ?? ""}
          faults={faults}
          onInput={setPicked}
        />
        <button type="button" onClick={() => next && onChange([...chosen, next])}>
          Add
        </button>
      </div>
      <ol class="chosen" aria-label={`Chosen ${label.toLowerCase()}`}>
        {chosen.map((id) => (
          <li key={id}>
            <strong>{id}</strong>
            {children?.(id)}
            <button
              type="button"
              class="quiet"
              aria-label={`Take out ${id}`}
              onClick={() => onChange(chosen.filter((other) => other !== id))}
            >
              ×
            </button>
          </li>
        ))}
      </ol>
    </>
  );
}
