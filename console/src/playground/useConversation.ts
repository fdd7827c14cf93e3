import { useEffect, useRef } from "preact/hooks";
import { useDraft, useSession } from "../api/session";
import { noAnswerYet, streamAnswer, type Answer } from "./answer";
import { chatRequest, type Draft, type Message } from "./request";

export interface Turn {
  prompt: string;
  /** One for each side. */
  answers: Answer[];
}

/** Each side carries on from its own answers. A turn without one is left out, since the roles must alternate. */
function history(turns: Turn[], side: number): Message[] {
  return turns.flatMap(({ prompt, answers }): Message[] => {
    const answer = answers[side] ?? answers[0];
    const content = answer?.text || (answer?.pictures.length ? "[A picture]" : "");
    return content.trim()
      ? [
          { role: "user", content: prompt },
          { role: "assistant", content },
        ]
      : [];
  });
}

export const requestsFor = (draft: Draft, earlier: Turn[], prompt: string) =>
  draft.models.map((_, side) =>
    chatRequest(draft, side, [...history(earlier, side), { role: "user", content: prompt }]),
  );

const stopped = (turn: Turn): Turn => ({
  ...turn,
  answers: turn.answers.map((answer) => (answer.status === "streaming" ? { ...answer, status: "stopped" } : answer)),
});

export function useConversation() {
  const { api } = useSession();
  const [turns, setTurns] = useDraft<Turn[]>("conversation", []);
  const abort = useRef<AbortController>();
  const stop = () => abort.current?.abort();

  // Leaving the page hangs up, so that the provider stops writing what nobody will read.
  useEffect(() => {
    if (!abort.current) setTurns((all) => all.map(stopped));
    return stop;
  }, [setTurns]);

  function send(draft: Draft, earlier: Turn[], prompt: string) {
    const { signal } = (abort.current = new AbortController());
    const requests = requestsFor(draft, earlier, prompt);
    setTurns([...earlier, { prompt, answers: requests.map(({ model }) => noAnswerYet(model)) }]);
    requests.forEach((request, side) => {
      void streamAnswer(api, request, signal, (answer) =>
        setTurns((all) =>
          all.map((turn, index) =>
            index === earlier.length ? { ...turn, answers: turn.answers.with(side, answer) } : turn,
          ),
        ),
      );
    });
  }

  function clear() {
    stop();
    setTurns([]);
  }

  const streaming = turns.at(-1)?.answers.some(({ status }) => status === "streaming") ?? false;
  return { turns, streaming, send, stop, clear };
}
