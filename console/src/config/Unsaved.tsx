import { useMemo } from "preact/hooks";
import { Badge } from "../ui/marks";
import { Problem } from "../ui/states";
import { Changes, Collisions } from "./Changes";
import { parseConfig } from "./json";
import { changesBetween } from "./merge";
import type { ConfigEditing } from "./useConfig";

/** The verdict on the edit, and the buttons that end it. */
export function SaveActions({ editing }: { editing: ConfigEditing }) {
  const { draft, check, saving, elsewhere, wasSaved, discard, save } = editing;
  const isHeld = !draft || check.stale || !!check.data?.error || !!elsewhere?.conflict;
  return (
    <>
      <span role="status">{draft ? <Verdict check={check} /> : wasSaved && <Badge tone="good">Saved</Badge>}</span>
      <button disabled={!draft} onClick={discard}>
        Discard
      </button>
      <button class="primary" disabled={isHeld} aria-busy={saving.busy} onClick={save}>
        Save
      </button>
    </>
  );
}

function Verdict({ check: { stale, data } }: Pick<ConfigEditing, "check">) {
  if (stale) return <Badge>Checking…</Badge>;
  if (!data) return <Badge tone="warn">Not checked</Badge>;
  if (!data.error) return <Badge tone="good">Valid</Badge>;
  const faults = data.error.faults?.length ?? 1;
  return <Badge tone="bad">{faults === 1 ? "1 fault" : `${faults} faults`}</Badge>;
}

/** What saving would change, and what someone else has saved meanwhile. */
export function Review({ editing: { draft, check, saving, elsewhere } }: { editing: ConfigEditing }) {
  const [before, after] = [draft?.base.text, (!check.stale && check.data?.stored) || draft?.text];
  const changes = useMemo(() => {
    const [from, to] = [parseConfig(before ?? ""), parseConfig(after ?? "")];
    return from && to && changesBetween(from, to);
  }, [before, after]);

  const next = elsewhere?.conflict
    ? "You both changed what follows. Choose what stays; all the rest is merged."
    : "Both edits are now merged. Look it over, and save again.";
  return (
    <>
      <Problem error={saving.error ?? check.error} />
      {elsewhere && (
        <>
          <div class="notice warn" role="alert">
            The configuration was changed elsewhere after this edit began. {next}
          </div>
          {elsewhere.conflict && <Collisions {...elsewhere.conflict} />}
          <details>
            <summary>What they changed</summary>
            <Changes label="Their changes" changes={elsewhere.changes} />
          </details>
        </>
      )}
      {changes && <Changes label="Changes" changes={changes} />}
      {changes?.length === 0 && <p class="muted">Nothing: the edit means the same as the configuration in use.</p>}
      {!changes && <p class="muted">The changes are listed once the faults are mended.</p>}
    </>
  );
}
