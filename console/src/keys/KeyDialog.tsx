import { useMemo, useState } from "preact/hooks";
import { useAction } from "../api/useAction";
import { Dialog } from "../ui/Dialog";
import { Form } from "../ui/forms";
import { Problem } from "../ui/states";
import type { Key } from "./key";
import { KeyFields } from "./KeyFields";
import { patchOf } from "./patch";
import { Secret } from "./Secret";

/** Edits `subject`, or without one creates a key. */
export function KeyDialog({ subject, onSaved, onClose }: { subject?: Key; onSaved: () => void; onClose: () => void }) {
  const [secret, setSecret] = useState<string>();
  const { run, busy, error } = useAction();
  // The fields hold their own values, and need not be drawn again while the list behind them refreshes.
  const fields = useMemo(() => <KeyFields spec={subject ?? {}} isNew={!subject} />, [subject]);

  const save = (body: object) =>
    run(async (api) => {
      if (subject) await api.send("PATCH", `/v1/admin/keys/${subject.id}`, { body }).then(onClose);
      else setSecret((await api.json<{ key: string }>("POST", "/v1/admin/keys", { body })).key);
      onSaved();
    });

  return (
    <Dialog title={subject ? `Edit ${subject.name}` : "New key"} onClose={onClose}>
      {secret ? (
        <Secret secret={secret} onDone={onClose} />
      ) : (
        <Form onSubmit={(text, data) => save(patchOf(subject ?? {}, text, data))}>
          {fields}
          <Problem error={error} />
          <div class="row actions">
            <button type="button" onClick={onClose}>
              Cancel
            </button>
            <button class="primary" aria-busy={busy}>
              {subject ? "Save" : "Create key"}
            </button>
          </div>
        </Form>
      )}
    </Dialog>
  );
}
