import { useEffect, useState } from "preact/hooks";
import { ApiError, type Client } from "../api/client";
import { useDraft } from "../api/session";
import type { ErrorBody } from "../api/types";
import { useAction } from "../api/useAction";
import { useQuery } from "../api/useQuery";
import { parseJson, writeJson } from "./json";
import { changesBetween, merge, type Change, type Collision, type Side } from "./merge";

const path = "/v1/admin/config";

export interface Version {
  text: string;
  etag: string;
}

/** An unsaved edit, which the forms and the JSON editor share. It keeps the version that it began from. */
interface Draft {
  text: string;
  base: Version;
}

/** The router's view of an edit: its faults, or the edit with every default filled in, as it would be stored. */
export interface Verdict {
  error?: ErrorBody;
  stored?: string;
}

interface Conflict {
  collisions: Collision[];
  /** One side for each collision. */
  settle: (sides: Side[]) => void;
}

async function read(response: Response): Promise<Version> {
  return { text: (await response.text()).replaceAll("\r\n", "\n"), etag: response.headers.get("etag") ?? "" };
}

const numberOf = (version?: Version) => Number(/\d+/.exec(version?.etag ?? "")?.[0] ?? -1);

export async function validate(api: Client, body: string, signal?: AbortSignal): Promise<Verdict> {
  try {
    return { stored: await (await api.send("PUT", `${path}?dry_run=true`, { body, signal })).text() };
  } catch (thrown) {
    if (thrown instanceof ApiError && thrown.status === 400) return { error: thrown.body };
    throw thrown;
  }
}

export function useConfig() {
  const loaded = useQuery(path, (api, signal) => api.send("GET", path, { signal }).then(read));
  const [saved, setSaved] = useState<Version>();
  const live = { ...loaded, data: numberOf(saved) > numberOf(loaded.data) ? saved : loaded.data };
  const [draft, setDraft] = useDraft<Draft | undefined>("configuration", undefined);
  const check = useQuery(draft?.text, (api, signal) => validate(api, draft?.text ?? "", signal), { debounceMs: 300 });
  const saving = useAction();
  // What someone else saved meanwhile, and where that collides with the edit.
  const [elsewhere, setElsewhere] = useState<{ changes: Change[]; conflict?: Conflict }>();

  const isEdited = draft !== undefined;
  useEffect(() => {
    const warn = (event: Event) => event.preventDefault();
    if (isEdited) addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [isEdited]);

  function edit(text: string) {
    const base = draft?.base ?? live.data;
    setDraft(base && text !== base.text ? { text, base } : undefined);
    setElsewhere(undefined);
  }

  function discard() {
    setDraft(undefined);
    setElsewhere(undefined);
    saving.clear();
    loaded.reload();
  }

  async function rebase(api: Client, { text, base }: Draft) {
    const [latest, verdict] = await Promise.all([api.send("GET", path).then(read), validate(api, text)]);
    const [old, mine, theirs] = [base.text, verdict.stored ?? text, latest.text].map(parseJson);
    const changes = changesBetween(old, theirs);
    const collisions: Collision[] = [];
    merge(old, mine, theirs, (collision) => {
      collisions.push(collision);
      return "mine";
    });

    function settle(sides: Side[]) {
      const left = [...sides];
      setDraft({ text: writeJson(merge(old, mine, theirs, () => left.shift() ?? "theirs")), base: latest });
      setElsewhere({ changes });
    }

    if (collisions.length === 0) settle([]);
    else setElsewhere({ changes, conflict: { collisions, settle } });
  }

  function save() {
    if (!draft) return;
    saving.run(async (api) => {
      try {
        const headers = { "if-match": draft.base.etag };
        const version = await api.send("PUT", path, { body: draft.text, headers }).then(read);
        setSaved(version);
        // What was typed while the save was under way stays, as an edit of the new version.
        setDraft((now) => (now && now.text !== draft.text ? { text: now.text, base: version } : undefined));
        setElsewhere(undefined);
      } catch (thrown) {
        if (!(thrown instanceof ApiError && thrown.status === 412)) throw thrown;
        await rebase(api, draft);
      }
    });
  }

  const text = (draft ?? live.data)?.text;
  return { live, text, draft, check, saving, elsewhere, wasSaved: !draft && !!saved, edit, discard, save };
}

export type ConfigEditing = ReturnType<typeof useConfig>;
