import { useState } from "preact/hooks";
import { withQuery } from "../api/client";
import type { Listing } from "../api/types";
import { useGet } from "../api/useQuery";
import { count, moment, words } from "../ui/format";
import { Card } from "../ui/layout";
import { Badge, type Tone } from "../ui/marks";
import { Pager, usePages } from "../ui/Pager";
import { Empty, Loaded } from "../ui/states";

interface Change {
  at: string;
  action: string;
  key?: string;
  key_name?: string;
  version?: number;
  changes?: { field: string; from?: unknown; to?: unknown }[];
  left_out?: number;
}

const tones: Partial<Record<string, Tone>> = { "key.created": "good", "key.rotated": "info", "key.revoked": "bad" };
const fieldsUnfolded = 3;
const shown = (value: unknown) => (value == null ? "unset" : typeof value === "string" ? value : JSON.stringify(value));

export function Changes() {
  const pages = usePages();
  const [subject, setSubject] = useState<string>();
  const path = withQuery("/v1/admin/changes", { limit: "10", subject, cursor: pages.cursor });
  const changes = useGet<Listing<Change>>(path, 15_000);

  function narrow(id?: string) {
    setSubject(id);
    pages.setTrail([]);
  }

  return (
    <Card title="Admin changes" flush aside={subject && <button onClick={() => narrow()}>Show all changes</button>}>
      <Loaded query={changes}>
        {({ data, next_cursor }) => (
          <div>
            {data.length === 0 && (
              <Empty icon="configuration" title="No changes yet">
                Edits to keys, the configuration and the catalog are listed here, and so are tests of providers.
              </Empty>
            )}
            <ol class="admin-changes" aria-label="Changes">
              {data.map((change, index) => (
                <li key={`${change.at} ${index}`}>
                  <div class="row">
                    <Badge tone={tones[change.action]}>{words(change.action.replace(".", " "))}</Badge>
                    <button
                      class="link name"
                      title="Show only its changes"
                      onClick={() => narrow(change.key ?? "config")}
                    >
                      <bdi>{change.key_name ?? change.key ?? "Configuration"}</bdi>
                    </button>
                    <time class="numeric muted small grow" dateTime={change.at}>
                      {moment(change.at)}
                    </time>
                  </div>
                  <ChangedFields {...change} />
                </li>
              ))}
            </ol>
            <Pager pages={pages} next={next_cursor} />
          </div>
        )}
      </Loaded>
    </Card>
  );
}

function ChangedFields({ changes = [], left_out = 0 }: Change) {
  const list = (
    <div class="muted small name">
      {changes.map(({ field, from, to }) => (
        <p key={field}>
          <code>{field}</code> {from != null && <bdi>{shown(from)} → </bdi>}
          <bdi class="changed-to">{shown(to)}</bdi>
        </p>
      ))}
      {left_out > 0 && <p>And {count(left_out)} more.</p>}
    </div>
  );
  return changes.length <= fieldsUnfolded ? (
    list
  ) : (
    <details class="small">
      <summary>{count(changes.length + left_out)} fields</summary>
      {list}
    </details>
  );
}
