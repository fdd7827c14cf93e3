import { useRef } from "preact/hooks";
import { Attachments, useUploads } from "./Attachments";
import { Options } from "./Options";
import type { Draft } from "./request";

const examples = {
  Code: "Write a Python function that merges two sorted lists.",
  Math: "What is the probability of exactly three heads in five coin tosses?",
  Poem: "Write a haiku about rain on a tin roof.",
  Translation: "Translate into French: The parcel will arrive on Tuesday.",
};

interface Props {
  draft: Draft;
  setDraft: (change: (draft: Draft) => Draft) => void;
  isFirstTurn: boolean;
  streaming: boolean;
  onSend: () => void;
  onStop: () => void;
  onCopy?: () => void;
}

export function Composer({ draft, setDraft, isFirstTurn, streaming, onSend, onStop, onCopy }: Props) {
  const prompt = useRef<HTMLTextAreaElement>(null);
  const change = (fields: Partial<Draft>) => setDraft((now) => ({ ...now, ...fields }));
  const uploads = useUploads((added) => setDraft((now) => ({ ...now, documents: [...now.documents, added] })));
  const blank = draft.prompt.trim() === "";
  const compares = draft.models.length > 1;

  // The button that was pressed goes away, and the keyboard carries on in the prompt.
  const andFocus = (action: () => void) => () => {
    action();
    prompt.current?.focus({ preventScroll: true });
  };

  function submit(event: Event) {
    event.preventDefault();
    if (!streaming && !blank && !uploads.busy) andFocus(onSend)();
  }

  return (
    <form class="card composer" onSubmit={submit}>
      <textarea
        ref={prompt}
        aria-label="Prompt"
        placeholder={isFirstTurn ? "Ask anything…" : "Carry on the conversation…"}
        dir="auto"
        value={draft.prompt}
        onInput={(event) => change({ prompt: event.currentTarget.value })}
        onKeyDown={(event) => {
          if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) submit(event);
        }}
      />
      {blank && isFirstTurn && (
        <div class="row examples">
          <span class="muted small">Try</span>
          {Object.entries(examples).map(([name, example]) => (
            <button key={name} type="button" onClick={andFocus(() => change({ prompt: example }))}>
              {name}
            </button>
          ))}
        </div>
      )}
      <Attachments
        documents={draft.documents}
        uploads={uploads}
        onRemove={(id) => change({ documents: draft.documents.filter((document) => document.id !== id) })}
      />
      <Options draft={draft} onChange={change} />
      <div class="row actions">
        <div class="row grow switches">
          <label class="check">
            <input
              type="checkbox"
              checked={compares}
              onChange={() => change({ models: compares ? draft.models.slice(0, 1) : [...draft.models, ""] })}
            />
            Side by side
          </label>
          <label class="check">
            <input type="checkbox" checked={draft.localOnly} onChange={() => change({ localOnly: !draft.localOnly })} />
            Local models only
          </label>
        </div>
        <button type="button" disabled={!onCopy} onClick={onCopy}>
          Copy as code
        </button>
        {streaming ? (
          <button key="stop" type="button" onClick={andFocus(onStop)}>
            Stop
          </button>
        ) : (
          <button key="send" class="primary" disabled={blank || uploads.busy}>
            Send <kbd aria-hidden="true">Ctrl ↵</kbd>
          </button>
        )}
      </div>
    </form>
  );
}
