import { useRef } from "preact/hooks";
import type { PlacedFault } from "./faults";

interface Props {
  text: string;
  faults: PlacedFault[];
  onInput: (text: string) => void;
}

/** A plain textarea over an invisible copy of its text, which gives it its height, line numbers and marks. */
export function Editor({ text, faults, onInput }: Props) {
  const area = useRef<HTMLTextAreaElement>(null);
  const lines = useRef<HTMLDivElement>(null);

  function goTo({ offset, line }: PlacedFault) {
    area.current?.setSelectionRange(offset, offset);
    area.current?.focus({ preventScroll: true });
    lines.current?.children[line - 1]?.scrollIntoView({ block: "center" });
  }

  return (
    <>
      <div class="editor">
        <div class="editor-sheet">
          <div ref={lines} aria-hidden="true">
            {text.split("\n").map((line, index) => (
              <div
                key={index}
                class="editor-line"
                data-fault={faults.find((fault) => fault.line === index + 1)?.message}
              >
                <span>{line || " "}</span>
              </div>
            ))}
          </div>
          <textarea
            ref={area}
            aria-label="Configuration as JSON"
            aria-invalid={faults.length > 0}
            spellcheck={false}
            autocapitalize="off"
            value={text}
            onInput={(event) => onInput(event.currentTarget.value)}
          />
        </div>
      </div>
      <ul class="faults" aria-label="Faults" aria-live="polite">
        {faults.map((fault, index) => (
          <li key={index}>
            <button class="link" onClick={() => goTo(fault)}>
              Line {fault.line}
            </button>
            <span>{fault.message}</span>
          </li>
        ))}
      </ul>
    </>
  );
}
