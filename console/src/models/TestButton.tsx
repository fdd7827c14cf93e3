import { useState } from "preact/hooks";
import { ApiError } from "../api/client";
import { useSession } from "../api/session";
import type { ModelConfig, ProviderConfig } from "../config/types";
import { duration, usd, words } from "../ui/format";
import { Badge } from "../ui/marks";

interface Result {
  ok: boolean;
  outcome: string;
  status?: number;
  error?: string;
  latency_ms?: number;
  cost_usd?: number;
}

/** Tries a provider as it stands in the form. With a model, that is asked for a few tokens. */
export function TestButton({
  label,
  provider,
  model,
}: {
  label: string;
  provider?: ProviderConfig;
  model?: ModelConfig;
}) {
  const { api } = useSession();
  const asked = model && { model: model.model, catalog_model: model.catalog_model, kind: model.kind, api: model.api };
  const body = JSON.stringify({ provider, ...asked });
  // A result holds only for what was tested, and goes when the form changes.
  const [tested, setTested] = useState<{ body: string; result?: Result }>();
  const busy = tested?.body === body && !tested.result;
  const result = tested?.body === body ? tested.result : undefined;

  async function test() {
    setTested({ body });
    const result = await api
      .json<Result>("POST", "/v1/admin/providers/test", { body })
      .catch((thrown: unknown) => ({ ok: false, outcome: "not_tested", error: ApiError.from(thrown).message }));
    setTested((now) => (now?.body === body ? { body, result } : now));
  }

  return (
    <div class="row test">
      <button type="button" disabled={!provider} aria-busy={busy} onClick={() => !busy && void test()}>
        {label}
      </button>
      <span role="status" class="small">
        {result && <Badge tone={result.ok ? "good" : "bad"}>{result.ok ? "Works" : words(result.outcome)}</Badge>}{" "}
        {result && remark(result, !!model)}
      </span>
    </div>
  );
}

function remark({ ok, status, error, latency_ms, cost_usd }: Result, wasAsked: boolean): string {
  if (!ok) return `${status && status >= 300 ? `HTTP ${status}: ` : ""}${error ?? ""}`;
  return `${wasAsked ? "Answered" : "Reached"} in ${duration(latency_ms)}${cost_usd ? `, for ${usd(cost_usd)}` : ""}.`;
}
