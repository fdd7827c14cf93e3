import { useState } from "preact/hooks";
import type { ApiError } from "../api/client";
import { Field, Form } from "../ui/forms";
import { Problem } from "../ui/states";

export function SignIn({ error, onKey }: { error?: ApiError; onKey: (key: string) => Promise<void> }) {
  const [busy, setBusy] = useState(false);

  function submit(text: (name: string) => string) {
    setBusy(true);
    void onKey(text("key")).finally(() => setBusy(false));
  }

  return (
    <main class="sign-in">
      <img src="/console/icon.svg" alt="" width="44" height="44" />
      <h1>FunctionsRouter</h1>
      <p class="muted">See which model gets each prompt, and why.</p>
      <div class="card card-body">
        <Form onSubmit={submit}>
          <Field label="Key">
            <input
              name="key"
              type="password"
              required
              autofocus
              autocomplete="off"
              pattern="\s*[ -~]+\s*"
              title="A key has only ASCII characters."
            />
          </Field>
          <Problem error={error} />
          <button class="primary" aria-busy={busy}>
            Sign in
          </button>
        </Form>
      </div>
      <p class="muted small">
        The admin key is <code>ROUTER_ADMIN_KEY</code>, or the one that <code>frouter serve</code> printed. A caller key
        opens the playground and its own runs. The key stays in this tab.
      </p>
    </main>
  );
}
