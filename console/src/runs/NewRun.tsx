import { useState } from "preact/hooks";
import { useAction } from "../api/useAction";
import { Dialog } from "../ui/Dialog";
import { Field, Form, Segments } from "../ui/forms";
import { Problem } from "../ui/states";
import type { Run } from "./run";

const kinds = {
  Route: { label: "Prompt", body: (query: string) => ({ query }) },
  Batch: {
    label: "Prompts, one a line",
    body: (lines: string) => ({
      kind: "batch",
      items: lines
        .split("\n")
        .filter((line) => line.trim())
        .map((query) => ({ query })),
    }),
  },
  Agent: {
    label: "Task, for which it may call every tool that this key may",
    body: (query: string) => ({ kind: "agent", query }),
  },
};
type Kind = keyof typeof kinds;

export function NewRun({ onStarted, onClose }: { onStarted: (run: Run) => void; onClose: () => void }) {
  const [kind, setKind] = useState<Kind>("Route");
  const { run, busy, error } = useAction();
  const start = (prompt: string) =>
    run((api) => api.json<Run>("POST", "/v1/runs", { body: kinds[kind].body(prompt) }).then(onStarted));

  return (
    <Dialog title="New run" onClose={onClose}>
      <Form onSubmit={(text) => start(text("prompt"))}>
        <Segments label="Kind" options={Object.keys(kinds) as Kind[]} value={kind} onChange={setKind} />
        <Field label={kinds[kind].label}>
          <textarea name="prompt" rows={6} required autofocus dir="auto" />
        </Field>
        <Problem error={error} />
        <div class="row actions">
          <button type="button" onClick={onClose}>
            Cancel
          </button>
          <button class="primary" aria-busy={busy}>
            Start
          </button>
        </div>
      </Form>
    </Dialog>
  );
}
