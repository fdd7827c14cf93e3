import { ApiError, type Client } from "../api/client";
import { useDraft } from "../api/session";
import { useAction } from "../api/useAction";
import { useQuery } from "../api/useQuery";
import { placeFaults, type PlacedFault } from "./faults";

const path = "/v1/admin/config";

export interface Version {
  text: string;
  etag: string;
}

async function read(response: Response): Promise<Version> {
  return { text: (await response.text()).replaceAll("\r\n", "\n"), etag: response.headers.get("etag") ?? "" };
}

async function validate(api: Client, body: string, signal: AbortSignal): Promise<PlacedFault[]> {
  try {
    await api.send("PUT", `${path}?dry_run=true`, { body, signal });
    return [];
  } catch (thrown) {
    if (thrown instanceof ApiError && thrown.status === 400) return placeFaults(body, thrown.body);
    throw thrown;
  }
}

export function useConfig() {
  const live = useQuery(path, (api, signal) => api.send("GET", path, { signal }).then(read));
  // A draft keeps the ETag that it began from, so saving it never overwrites a later change.
  const [draft, setDraft] = useDraft<Version | undefined>("configuration", undefined);
  const check = useQuery(draft?.text, (api, signal) => validate(api, draft?.text ?? "", signal), { debounceMs: 400 });
  const saving = useAction();

  function edit(text: string, from: Version) {
    setDraft(text === from.text ? undefined : { text, etag: draft?.etag ?? from.etag });
  }

  function discard() {
    setDraft(undefined);
    saving.clear();
    live.reload();
  }

  function save({ text, etag }: Version, onSaved: () => void) {
    saving.run(async (api) => {
      await api.send("PUT", path, { body: text, headers: { "if-match": etag } });
      discard();
      onSaved();
    });
  }

  return { live, draft, check, saving, edit, discard, save };
}
