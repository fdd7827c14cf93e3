import { applyEdits, modify } from "jsonc-parser";
import { useState } from "preact/hooks";
import { ApiError, type Client } from "../api/client";
import { useAction } from "../api/useAction";
import { useQuery } from "../api/useQuery";

const path = "/v1/admin/config";
const tries = 3;

export interface Routing {
  strategy: string;
  cost_sensitivity: number;
  shadow?: object;
  /** The pools and models among which it chooses. */
  choices: string[];
}

async function read(api: Client, signal?: AbortSignal) {
  const response = await api.send("GET", path, { signal });
  const text = await response.text();
  const { routing, models = [] } = JSON.parse(text) as {
    routing?: Partial<Routing>;
    models?: { id: string; pool?: string }[];
  };
  return {
    text,
    etag: response.headers.get("etag") ?? "",
    routing: {
      strategy: "priority",
      cost_sensitivity: 0.5,
      ...routing,
      choices: models.map(({ id, pool }) => pool ?? id),
    },
  };
}

/** Sets the one value in the configuration as it is now, so that others' edits stay. False if they moved that very value. */
async function write(api: Client, from: number, to: number, left = tries): Promise<boolean> {
  const { text, etag, routing } = await read(api);
  if (routing.cost_sensitivity !== from) return routing.cost_sensitivity === to;
  const body = applyEdits(text, modify(text, ["routing", "cost_sensitivity"], to, {}));
  try {
    await api.send("PUT", path, { body, headers: { "if-match": etag } });
    return true;
  } catch (thrown) {
    if (left > 1 && thrown instanceof ApiError && thrown.status === 412) return write(api, from, to, left - 1);
    throw thrown;
  }
}

interface Draft {
  /** Where the slider has been moved to. */
  value?: number;
  outcome?: "saved" | "conflict";
}

export function useSensitivity() {
  const live = useQuery<Routing>(path, async (api, signal) => (await read(api, signal)).routing);
  const [draft, setDraft] = useState<Draft>({});
  const saving = useAction();

  const save = (from: number, value: number) =>
    saving.run(async (api) => {
      setDraft({ value, outcome: (await write(api, from, value)) ? "saved" : "conflict" });
      live.reload();
    });

  return { live, draft, saving, save, move: (value?: number) => setDraft({ value }) };
}
