import { useState } from "preact/hooks";
import type { ListedModel, Listing } from "../api/types";
import { useAction } from "../api/useAction";
import { useGet } from "../api/useQuery";
import { Dialog } from "../ui/Dialog";
import { CopyButton, Field, Form } from "../ui/forms";
import { Notice, Problem } from "../ui/states";

const limitLabels = {
  requests_per_minute: "Requests a minute",
  tokens_per_minute: "Tokens a minute",
  concurrency: "Requests at once",
};

function specOf(text: (name: string) => string, data: FormData) {
  const limits = Object.keys(limitLabels)
    .filter(text)
    .map((name) => [name, Number(text(name))] as const);
  return {
    name: text("name"),
    models: data.has("models") ? data.getAll("models") : undefined,
    limits: limits.length > 0 ? Object.fromEntries(limits) : undefined,
    budget: text("usd") ? { usd: Number(text("usd")), period: text("period") } : undefined,
  };
}

export function NewKey({ onCreated, onClose }: { onCreated: () => void; onClose: () => void }) {
  const [secret, setSecret] = useState<string>();
  const { run, busy, error } = useAction();
  const create = (body: object) =>
    run(async (api) => {
      setSecret((await api.json<{ key: string }>("POST", "/v1/admin/keys", { body })).key);
      onCreated();
    });

  return (
    <Dialog title="New key" onClose={onClose}>
      {secret ? (
        <>
          <Notice tone="warn">Copy the key now. The router keeps only its hash, and cannot show it again.</Notice>
          <input class="code" aria-label="The new key" readOnly value={secret} ref={(input) => input?.select()} />
          <div class="row actions">
            <CopyButton text={secret} />
            <button class="primary" onClick={onClose}>
              Done
            </button>
          </div>
        </>
      ) : (
        <Form onSubmit={(text, data) => create(specOf(text, data))}>
          <KeyFields />
          <Problem error={error} />
          <div class="row actions">
            <button type="button" onClick={onClose}>
              Cancel
            </button>
            <button class="primary" aria-busy={busy}>
              Create key
            </button>
          </div>
        </Form>
      )}
    </Dialog>
  );
}

function KeyFields() {
  const models = useGet<Listing<ListedModel>>("/v1/models").data?.data.filter(({ id }) => id !== "auto");
  return (
    <>
      <Field label="Name">
        <input name="name" required autocomplete="off" placeholder="The application that will use it" />
      </Field>
      <fieldset class="row">
        <legend>Models (all, unless some are ticked)</legend>
        {models?.map(({ id }) => (
          <label key={id} class="check">
            <input type="checkbox" name="models" value={id} />
            {id}
          </label>
        ))}
      </fieldset>
      <div class="fields">
        {Object.entries(limitLabels).map(([name, label]) => (
          <Field key={name} label={label}>
            <input name={name} type="number" min="1" placeholder="No limit" />
          </Field>
        ))}
      </div>
      <div class="fields">
        <Field label="Budget (USD)">
          <input name="usd" type="number" min="0" step="any" placeholder="No budget" />
        </Field>
        <Field label="Period">
          <select name="period">
            <option value="month">Each month</option>
            <option value="day">Each day</option>
          </select>
        </Field>
      </div>
    </>
  );
}
