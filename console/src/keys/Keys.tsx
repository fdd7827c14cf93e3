import { useState } from "preact/hooks";
import { withQuery } from "../api/client";
import type { Listing } from "../api/types";
import { useQuery } from "../api/useQuery";
import { Confirm } from "../ui/Dialog";
import { count } from "../ui/format";
import { Field, Select } from "../ui/forms";
import { Icon } from "../ui/Icon";
import { Card, PageHead } from "../ui/layout";
import { Pager, usePages } from "../ui/Pager";
import { Empty, Loaded } from "../ui/states";
import { Changes } from "./Changes";
import type { Key } from "./key";
import { KeyDialog } from "./KeyDialog";
import { KeyTable, type Verb } from "./KeyTable";
import { RotateDialog } from "./RotateDialog";

const noFilter = { search: "", status: "" };

export function Keys() {
  const pages = usePages();
  const [filter, setFilter] = useState(noFilter);
  const path = withQuery("/v1/admin/keys", { limit: "20", ...filter, cursor: pages.cursor });
  const keys = useQuery(path, (api, signal) => api.json<Listing<Key> & { total: number }>("GET", path, { signal }), {
    pollMs: 10_000,
    debounceMs: filter.search && !pages.cursor ? 200 : 0,
  });
  const [acting, setActing] = useState<{ verb: Verb; key: Key } | { verb: "Create" }>();
  const [saves, setSaves] = useState(0);
  const close = () => setActing(undefined);

  function narrow(wish: Partial<typeof filter>) {
    setFilter({ ...filter, ...wish });
    pages.setTrail([]);
  }

  function saved() {
    if (acting?.verb === "Create") narrow(noFilter);
    keys.reload();
    setSaves(saves + 1);
  }

  return (
    <>
      <PageHead title="Keys" about="Give each application a key, with its own models, limits and budget.">
        <Field label="Search">
          <input
            type="search"
            placeholder="A name or an id"
            value={filter.search}
            onInput={(event) => narrow({ search: event.currentTarget.value })}
          />
        </Field>
        <Select
          label="Status"
          unset="All"
          options={["active", "expired", "revoked"]}
          value={filter.status}
          onChange={(status) => narrow({ status })}
        />
        <button class="primary" onClick={() => setActing({ verb: "Create" })}>
          <Icon name="plus" />
          New key
        </button>
      </PageHead>
      <Card
        title="Caller keys"
        flush
        aside={
          <span class="muted small" role="status">
            {keys.data && `${count(keys.data.total)} ${keys.data.total === 1 ? "key" : "keys"}`}
          </span>
        }
      >
        <Loaded query={keys}>
          {({ data, next_cursor }) => (
            <div>
              {data.length > 0 ? (
                <KeyTable keys={data} onAct={(verb, key) => setActing({ verb, key })} />
              ) : filter.search || filter.status ? (
                <Empty icon="keys" title="No key matches">
                  Try fewer words, or another status.
                </Empty>
              ) : (
                <Empty icon="keys" title="No caller keys yet">
                  Create one, so that no application needs the admin key.
                </Empty>
              )}
              <Pager pages={pages} next={next_cursor} />
            </div>
          )}
        </Loaded>
      </Card>
      <Changes key={saves} />
      {acting?.verb === "Create" && <KeyDialog onSaved={saved} onClose={close} />}
      {acting?.verb === "Edit" && <KeyDialog subject={acting.key} onSaved={saved} onClose={close} />}
      {acting?.verb === "Rotate" && <RotateDialog subject={acting.key} onSaved={saved} onClose={close} />}
      {acting?.verb === "Revoke" && (
        <Confirm
          title={`Revoke ${acting.key.name}?`}
          verb="Revoke"
          action={(api) => api.send("DELETE", `/v1/admin/keys/${acting.key.id}`).then(saved)}
          onClose={close}
        >
          The key and its tokens stop working. This cannot be undone. To stop it for a while, edit its expiry instead.
        </Confirm>
      )}
    </>
  );
}
