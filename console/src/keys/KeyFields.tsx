import { useRef } from "preact/hooks";
import { useGet } from "../api/useQuery";
import { Field } from "../ui/forms";
import { limitLabels, limitNames, localTime, type Allowance, type KeySpec } from "./key";

interface Config {
  models?: { id: string; pool?: string }[];
  tools?: object;
  document_sources?: object;
}

const privacyActions = {
  off: "As the configuration says",
  mask: "Mask them",
  local_only: "Keep the request on local models",
  refuse: "Refuse the request",
};

export function KeyFields({ spec, isNew }: { spec: KeySpec; isNew: boolean }) {
  const config = useGet<Config>("/v1/admin/config").data;
  const models = config?.models?.flatMap(({ id, pool }) => (pool ? [pool, id] : [id]));
  const expiry = useRef<HTMLInputElement>(null);
  const setExpiry = (value: string) => expiry.current && (expiry.current.value = value);

  return (
    <>
      <Field label="Name">
        <input
          name="name"
          required
          maxLength={100}
          autocomplete="off"
          placeholder="The application that will use it"
          defaultValue={spec.name}
        />
      </Field>
      <Ticks legend="Models (all, unless some are ticked)" name="models" known={models} held={spec.models} />
      <AllowanceFields prefix="" {...spec} />
      <div class="row end">
        <Field label="Expires (your time)">
          <input
            ref={expiry}
            name="expires_at"
            type="datetime-local"
            max="9999-12-30T00:00"
            defaultValue={spec.expires_at && localTime(spec.expires_at)}
          />
        </Field>
        {!isNew && (
          <button type="button" onClick={() => setExpiry(localTime(Date.now()))}>
            Now
          </button>
        )}
        <button type="button" onClick={() => setExpiry(localTime(Date.now() + 30 * 86_400_000))}>
          In 30 days
        </button>
        <button type="button" onClick={() => setExpiry("")}>
          Never
        </button>
      </div>
      <details class="key-section" open={!!(spec.per_user?.limits ?? spec.per_user?.budget)}>
        <summary>Limits for each user</summary>
        <div class="stack" role="group" aria-label="Each user">
          <p class="muted small">
            They apply inside the key’s own, to requests that name a <code>user</code> and to users’ tokens.
          </p>
          <AllowanceFields prefix="per_user." {...spec.per_user} />
        </div>
      </details>
      <details
        class="key-section"
        open={!!(spec.privacy ?? spec.tools ?? spec.document_sources ?? spec.document_prefixes)}
      >
        <summary>Privacy, tools and documents</summary>
        <div class="stack">
          <Field label="Private values, such as cards and e-mail addresses">
            <select name="privacy">
              {Object.entries(privacyActions).map(([action, label]) => (
                <option key={action} value={action} selected={action === spec.privacy?.action}>
                  {label}
                </option>
              ))}
            </select>
          </Field>
          <Ticks
            legend="Tools for its agents"
            name="tools"
            known={Object.keys(config?.tools ?? {})}
            held={spec.tools}
          />
          <Ticks
            legend="Document sources"
            name="document_sources"
            known={Object.keys(config?.document_sources ?? {})}
            held={spec.document_sources}
          />
          <Field label="Blob prefixes that it may read, one to a line">
            <textarea name="document_prefixes" rows={2} defaultValue={spec.document_prefixes?.join("\n")} />
          </Field>
        </div>
      </details>
    </>
  );
}

/** Names that the key holds are offered even if the configuration has lost them, so that saving keeps them. */
function Ticks(props: { legend: string; name: string; known?: string[]; held?: string[] }) {
  const { legend, name, known = [], held = [] } = props;
  const names = [...new Set([...known, ...held])];
  if (names.length === 0) return null;
  return (
    <fieldset class="row">
      <legend>{legend}</legend>
      {names.map((value) => (
        <label key={value} class="check">
          <input type="checkbox" name={name} value={value} defaultChecked={held.includes(value)} />
          {value}
        </label>
      ))}
    </fieldset>
  );
}

function AllowanceFields({ prefix, limits, budget }: Allowance & { prefix: string }) {
  return (
    <>
      <div class="fields">
        {limitNames.map((name) => (
          <Field key={name} label={limitLabels[name]}>
            <input name={prefix + name} type="number" min="1" placeholder="No limit" defaultValue={limits?.[name]} />
          </Field>
        ))}
      </div>
      <div class="fields">
        <Field label="Budget (USD)">
          <input
            name={`${prefix}usd`}
            type="number"
            min="0"
            step="any"
            placeholder="No budget"
            defaultValue={budget?.usd}
          />
        </Field>
        <Field label="Period">
          <select name={`${prefix}period`}>
            <option value="month">Each month</option>
            <option value="day" selected={budget?.period === "day"}>
              Each day
            </option>
          </select>
        </Field>
      </div>
    </>
  );
}
