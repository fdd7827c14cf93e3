import { useState } from "preact/hooks";
import { useAction } from "../api/useAction";
import { Dialog } from "../ui/Dialog";
import { Field, Form } from "../ui/forms";
import { Problem } from "../ui/states";
import type { Key } from "./key";
import { Secret } from "./Secret";

const graceSeconds = {
  "In an hour": 3600,
  "In a day": 86_400,
  "In a week": 7 * 86_400,
  "At once, as after a leak": 0,
};

export function RotateDialog({
  subject,
  onSaved,
  onClose,
}: {
  subject: Key;
  onSaved: () => void;
  onClose: () => void;
}) {
  const [secret, setSecret] = useState<string>();
  const { run, busy, error } = useAction();

  const rotate = (grace_seconds: number) =>
    run(async (api) => {
      const path = `/v1/admin/keys/${subject.id}/rotate`;
      setSecret((await api.json<{ key: string }>("POST", path, { body: { grace_seconds } })).key);
      onSaved();
    });

  return (
    <Dialog title={`Rotate ${subject.name}`} onClose={onClose}>
      {secret ? (
        <Secret secret={secret} onDone={onClose} />
      ) : (
        <Form onSubmit={(text) => rotate(Number(text("grace")))}>
          <p class="muted">The key gets a new secret, and keeps its limits, spend, runs and users.</p>
          <Field label="The old secret and its tokens stop working">
            <select name="grace">
              {Object.entries(graceSeconds).map(([label, seconds]) => (
                <option key={label} value={seconds}>
                  {label}
                </option>
              ))}
            </select>
          </Field>
          <Problem error={error} />
          <div class="row actions">
            <button type="button" onClick={onClose}>
              Cancel
            </button>
            <button class="primary" aria-busy={busy}>
              Rotate
            </button>
          </div>
        </Form>
      )}
    </Dialog>
  );
}
