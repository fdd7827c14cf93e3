import { useEffect, useRef, useState } from "preact/hooks";
import { useDraft, useSession } from "../api/session";
import { SetUpHint } from "../overview/FirstSteps";
import { PageHead } from "../ui/layout";
import { AnswerCard } from "./AnswerCard";
import { Composer } from "./Composer";
import { Decision } from "./Decision";
import { emptyDraft } from "./request";
import { Snippet } from "./Snippet";
import { requestsFor, useConversation } from "./useConversation";

export function Playground() {
  const { me } = useSession();
  const [draft, setDraft] = useDraft("playground", emptyDraft);
  const [showsCode, setShowsCode] = useState(false);
  const { turns, streaming, send, stop, clear } = useConversation();
  const last = turns.at(-1);
  const newest = useRef<HTMLLIElement>(null);
  // A later turn goes to the top, or its answer would grow below the edge of the window.
  useEffect(() => {
    newest.current?.scrollIntoView({ block: turns.length > 1 ? "start" : "nearest" });
  }, [turns.length]);

  // The decision and the code are for what is being typed, or else for what was sent last.
  const requests = draft.prompt.trim()
    ? requestsFor(draft, turns, draft.prompt)
    : last && requestsFor(draft, turns.slice(0, -1), last.prompt);
  const compares = draft.models.length > 1;

  function sendPrompt() {
    send(draft, turns, draft.prompt);
    setDraft({ ...draft, prompt: "" });
  }

  function startAfresh() {
    clear();
    setDraft({ ...draft, documents: [] });
  }

  return (
    <>
      <PageHead title="Playground" about="Type a prompt to see where it would go. Send it to see what happens.">
        {last && (
          <>
            <button disabled={streaming} onClick={() => send(draft, turns.slice(0, -1), last.prompt)}>
              Ask again
            </button>
            <button onClick={startAfresh}>New conversation</button>
          </>
        )}
      </PageHead>
      {me.admin && !last && <SetUpHint />}
      <div class={compares ? "playground compares" : "playground"}>
        <div class="stack">
          <ol class="stack" aria-label="Conversation">
            {turns.map((turn, index) => (
              <li key={index} class="stack turn" ref={turn === last ? newest : undefined}>
                <p class="said" dir="auto">
                  {turn.prompt}
                </p>
                <div class={turn.answers.length > 1 ? "halves" : "stack"}>
                  {turn.answers.map((answer, side) => (
                    <AnswerCard
                      key={side}
                      answer={answer}
                      title={turn.answers.length > 1 ? `Answer of ${answer.asked}` : "Answer"}
                    />
                  ))}
                </div>
              </li>
            ))}
          </ol>
          <Composer
            draft={draft}
            setDraft={setDraft}
            isFirstTurn={!last}
            streaming={streaming}
            onSend={sendPrompt}
            onStop={stop}
            onCopy={requests && (() => setShowsCode(true))}
          />
        </div>
        <div class={compares ? "halves" : "decision"}>
          {draft.models.map((model, side) => (
            <Decision
              key={side}
              title={compares ? `Decision for ${model || "auto"}` : "Decision"}
              request={requests?.[side]}
            />
          ))}
        </div>
      </div>
      {showsCode && requests && <Snippet requests={requests} onClose={() => setShowsCode(false)} />}
    </>
  );
}
