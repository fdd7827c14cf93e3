import { words } from "../ui/format";
import { Card } from "../ui/layout";
import type { RunEvent } from "./run";
import { toneOf } from "./Timeline";

/** A question, with its tool calls and sub-questions in the order in which they began. */
interface Branch {
  path: string;
  entries: (RunEvent | Branch)[];
}

function treeOf(events: RunEvent[]): Branch {
  const root: Branch = { path: "", entries: [] };
  const branches = new Map([["", root]]);

  function branchAt(path: string): Branch {
    let branch = branches.get(path);
    if (!branch) {
      branches.set(path, (branch = { path, entries: [] }));
      branchAt(path.slice(0, Math.max(0, path.lastIndexOf("/")))).entries.push(branch);
    }
    return branch;
  }

  for (const event of events) if (event.path) branchAt(event.path).entries.push(event);
  return root;
}

export function Exploration({ history }: { history: RunEvent[] }) {
  const tree = treeOf(history);
  return tree.entries.length === 0 ? null : (
    <Card title="Exploration">
      <Entries {...tree} />
    </Card>
  );
}

function Entries({ entries }: Branch) {
  return (
    <ol class="exploration">
      {entries.map((entry, index) =>
        "entries" in entry ? (
          <li key={index}>
            <details open aria-label={`Question ${entry.path}`}>
              <summary>
                {entry.path.includes("/") ? "Sub-question" : "Question"} <code>{entry.path}</code>
              </summary>
              <Entries {...entry} />
            </details>
          </li>
        ) : (
          <li key={index}>
            <span class={`badge ${toneOf(entry.event)}`}>{words(entry.event)}</span>{" "}
            <span class="muted small name">{entry.detail}</span>
          </li>
        ),
      )}
    </ol>
  );
}
