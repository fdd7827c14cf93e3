import { useState } from "preact/hooks";
import { useDraft } from "../api/session";
import { PageHead } from "../ui/layout";
import { AnswerCard } from "./AnswerCard";
import { Decision } from "./Decision";
import { Options } from "./Options";
import { chatBody, emptyDraft } from "./request";
import { Snippet } from "./Snippet";
import { useAnswer } from "./useAnswer";

const examples = {
  Code: "Write a Python function that merges two sorted lists.",
  Math: "What is the probability of exactly three heads in five coin tosses?",
  Poem: "Write a haiku about rain on a tin roof.",
  Translation: "Translate into French: The parcel will arrive on Tuesday.",
};

export function Playground() {
  const [draft, setDraft] = useDraft("playground", emptyDraft);
  const [showsCode, setShowsCode] = useState(false);
  const { answer, send, stop } = useAnswer();
  const streaming = answer?.status === "streaming";
  const blank = draft.prompt.trim() === "";

  function submit(event: Event) {
    event.preventDefault();
    if (!streaming && !blank) void send(chatBody(draft));
  }

  return (
    <>
      <PageHead title="Playground" about="Type a prompt to see where it would go. Send it to see what happens." />
      <div class="playground">
        <form class="card composer" onSubmit={submit}>
          <textarea
            aria-label="Prompt"
            placeholder="Ask anything…"
            dir="auto"
            value={draft.prompt}
            onInput={(event) => setDraft({ ...draft, prompt: event.currentTarget.value })}
            onKeyDown={(event) => {
              if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) submit(event);
            }}
          />
          {blank && (
            <div class="row examples">
              <span class="muted small">Try</span>
              {Object.entries(examples).map(([name, prompt]) => (
                <button key={name} type="button" onClick={() => setDraft({ ...draft, prompt })}>
                  {name}
                </button>
              ))}
            </div>
          )}
          <Options draft={draft} onChange={setDraft} />
          <div class="row actions">
            <label class="check grow">
              <input
                type="checkbox"
                checked={draft.localOnly}
                onChange={() => setDraft({ ...draft, localOnly: !draft.localOnly })}
              />
              Local models only
            </label>
            <button type="button" disabled={blank} onClick={() => setShowsCode(true)}>
              Copy as code
            </button>
            {streaming ? (
              <button key="stop" type="button" onClick={stop}>
                Stop
              </button>
            ) : (
              <button key="send" class="primary" disabled={blank}>
                Send <kbd aria-hidden="true">Ctrl ↵</kbd>
              </button>
            )}
          </div>
        </form>
        {answer && <AnswerCard answer={answer} />}
        <Decision draft={draft} />
      </div>
      {showsCode && <Snippet body={chatBody(draft)} onClose={() => setShowsCode(false)} />}
    </>
  );
}
