import { useState } from "preact/hooks";
import { Badge } from "../ui/marks";
import type { Change, Collision, Side } from "./merge";

const shownAtFirst = 30;
const show = (value: unknown) =>
  value === undefined ? "Not there" : JSON.stringify(value, null, 1).replace(/\n */g, " ");

export function Changes({ label, changes }: { label: string; changes: Change[] }) {
  const [limit, setLimit] = useState(shownAtFirst);
  return (
    <ul class="changes" aria-label={label}>
      {changes.slice(0, limit).map(({ path, before, after }, index) => (
        <li key={index}>
          {before === undefined ? (
            <Badge tone="good">Added</Badge>
          ) : after === undefined ? (
            <Badge tone="bad">Removed</Badge>
          ) : (
            <Badge tone="info">Changed</Badge>
          )}
          <div>
            <strong>{path.join(" › ")}</strong> {before !== undefined && <del>{show(before)}</del>}
            {before !== undefined && after !== undefined && " → "}
            {after !== undefined && <ins>{show(after)}</ins>}
          </div>
        </li>
      ))}
      {changes.length > limit && (
        <li>
          <button class="link" onClick={() => setLimit(limit + 10 * shownAtFirst)}>
            {changes.length - limit} more
          </button>
        </li>
      )}
    </ul>
  );
}

/** Neither side is chosen at first, so that nobody's value goes without a decision. */
export function Collisions({ collisions, settle }: { collisions: Collision[]; settle: (sides: Side[]) => void }) {
  const [sides, setSides] = useState<Record<number, Side>>({});
  const chosen = collisions.flatMap((_, index) => sides[index] ?? []);
  return (
    <>
      {collisions.map((collision, index) => (
        <fieldset key={index} class="collision">
          <legend>{collision.path.join(" › ")}</legend>
          {(["mine", "theirs"] as const).map((side) => (
            <label key={side} class="check">
              <input
                type="radio"
                name={`collision-${index}`}
                checked={sides[index] === side}
                onChange={() => setSides({ ...sides, [index]: side })}
              />
              <strong>{side === "mine" ? "Yours" : "Theirs"}</strong> <code>{show(collision[side])}</code>
            </label>
          ))}
        </fieldset>
      ))}
      <div class="row actions">
        <button class="primary" disabled={chosen.length < collisions.length} onClick={() => settle(chosen)}>
          Keep these
        </button>
      </div>
    </>
  );
}
