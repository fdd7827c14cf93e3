import type { ListedModel, Listing } from "../api/types";
import { useGet } from "../api/useQuery";
import { strategies } from "../config/types";
import { Field, Select } from "../ui/forms";
import type { Draft } from "./request";

const cacheModes = ["off", "cache_first", "network_first", "stale_while_revalidate", "cache_only"];
const overflows = ["truncate", "tfidf", "textrank", "mapreduce", "chunked", "refine", "recursive"];

export function Options({ draft, onChange }: { draft: Draft; onChange: (change: Partial<Draft>) => void }) {
  const listed = useGet<Listing<ListedModel>>("/v1/models").data?.data ?? [];
  const models = listed.filter(({ id, kind }) => kind === "chat" && id !== "auto").map(({ id }) => id);
  const choice = (label: string, name: "strategy" | "cache" | "overflow", options: string[]) => (
    <Select
      label={label}
      unset="Default"
      options={options}
      value={draft[name]}
      onChange={(value) => onChange({ [name]: value })}
    />
  );
  const number = (label: string, name: "maxCost" | "temperature" | "maxTokens", placeholder: string) => (
    <Field label={label}>
      <input
        type="number"
        min="0"
        step={name === "maxTokens" ? 1 : "any"}
        placeholder={placeholder}
        value={draft[name]}
        onInput={(event) => onChange({ [name]: event.currentTarget.value })}
      />
    </Field>
  );

  return (
    <>
      <div class="fields">
        {draft.models.map((model, side) => (
          <Select
            key={side}
            label={side === 0 ? "Model" : "Compare with"}
            unset="auto"
            options={model && !models.includes(model) ? [model, ...models] : models}
            value={model}
            onChange={(value) => onChange({ models: draft.models.with(side, value) })}
          />
        ))}
        {choice("Strategy", "strategy", strategies)}
        {choice("Cache", "cache", cacheModes)}
        {number("Max cost (USD)", "maxCost", "No limit")}
      </div>
      <details>
        <summary>More options</summary>
        <div class="stack more">
          <Field label="Instructions">
            <textarea
              rows={2}
              dir="auto"
              placeholder="The system message"
              value={draft.instructions}
              onInput={(event) => onChange({ instructions: event.currentTarget.value })}
            />
          </Field>
          <div class="fields">
            {number("Temperature", "temperature", "Default")}
            {number("Max tokens", "maxTokens", "Default")}
            {choice("If it is too long", "overflow", overflows)}
          </div>
        </div>
      </details>
    </>
  );
}
