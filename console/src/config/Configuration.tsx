import { useRef, useState } from "preact/hooks";
import type { Query } from "../api/useQuery";
import { Card, PageHead } from "../ui/layout";
import { Badge } from "../ui/marks";
import { Loaded, Problem } from "../ui/states";
import { Editor } from "./Editor";
import type { PlacedFault } from "./faults";
import { download, readText } from "./files";
import { useConfig } from "./useConfig";

const conflict = {
  message:
    "The configuration was changed elsewhere after this edit began. Export your edit to keep it, then discard it to load the new one.",
};

export function Configuration() {
  const { live, draft, check, saving, edit, discard, save } = useConfig();
  const [saved, setSaved] = useState(false);
  const picker = useRef<HTMLInputElement>(null);
  const shown = draft ?? live.data;
  const faults = (draft && check.data) ?? [];

  async function importFile(input: HTMLInputElement) {
    const file = input.files?.[0];
    if (file && live.data) edit(await readText(file), live.data);
    // Or choosing the same file again would be no change.
    input.value = "";
  }

  const actions = (
    <>
      <span role="status">{draft ? <Verdict check={check} /> : saved && <Badge tone="good">Saved</Badge>}</span>
      <button disabled={!draft} onClick={discard}>
        Discard
      </button>
      <button
        class="primary"
        disabled={!draft || faults.length > 0}
        aria-busy={saving.busy}
        onClick={() => draft && save(draft, () => setSaved(true))}
      >
        Save
      </button>
    </>
  );

  return (
    <>
      <PageHead
        title="Configuration"
        about="Edits and imports are checked as you go. Saving applies them to all instances."
      >
        <input
          ref={picker}
          type="file"
          accept=".json,.jsonc"
          hidden
          onChange={(event) => void importFile(event.currentTarget)}
        />
        <button disabled={!shown} onClick={() => picker.current?.click()}>
          Import
        </button>
        <button disabled={!shown} onClick={() => shown && download("router.json", shown.text)}>
          Export
        </button>
      </PageHead>
      <Problem error={saving.error?.status === 412 ? conflict : (saving.error ?? check.error)} />
      <Card title={draft ? "Unsaved edit" : "In use"} aside={actions} flush>
        <Loaded query={live}>
          {(version) => (
            <div>
              <Editor text={(draft ?? version).text} faults={faults} onInput={(text) => edit(text, version)} />
            </div>
          )}
        </Loaded>
      </Card>
    </>
  );
}

function Verdict({ check: { stale, data } }: { check: Query<PlacedFault[]> }) {
  if (stale) return <Badge>Checking…</Badge>;
  if (!data) return <Badge tone="warn">Not checked</Badge>;
  return data.length === 0 ? (
    <Badge tone="good">Valid</Badge>
  ) : (
    <Badge tone="bad">{data.length === 1 ? "1 fault" : `${data.length} faults`}</Badge>
  );
}
