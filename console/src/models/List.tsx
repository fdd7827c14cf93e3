import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Config } from "../config/types";
import { count } from "../ui/format";
import { Empty } from "../ui/states";
import { Table, type Column } from "../ui/Table";

export interface ListProps {
  config: Config;
  /** Opens the form for the entry of this name. */
  open: (name: string) => void;
  stage: (config: Config) => void;
}

interface Props<T> {
  rows: T[];
  columns: Column<T>[];
  id: (row: T) => string;
  /** What the search looks in. Default: the id. */
  text?: (row: T) => string;
  empty: { title: string; help: ComponentChildren };
}

const pageSize = 25;

/** The configuration comes whole, so its lists are searched and paged here. */
export function List<T>({ rows, columns, id, text = id, empty }: Props<T>) {
  const [search, setSearch] = useState("");
  const [wanted, setWanted] = useState(0);
  if (rows.length === 0) {
    return (
      <Empty icon="models" title={empty.title}>
        {empty.help}
      </Empty>
    );
  }

  const found = rows.filter((row) => text(row).toLowerCase().includes(search.trim().toLowerCase()));
  const lastPage = Math.max(0, Math.ceil(found.length / pageSize) - 1);
  const page = Math.min(wanted, lastPage);
  return (
    <div>
      {(rows.length > 10 || search) && (
        <div class="row list-search">
          <input
            type="search"
            aria-label="Search"
            placeholder="Search"
            value={search}
            onInput={(event) => setSearch(event.currentTarget.value)}
          />
          <span class="muted small" role="status">
            {count(found.length)} of {count(rows.length)}
          </span>
        </div>
      )}
      <Table rows={found.slice(page * pageSize, (page + 1) * pageSize)} id={id} columns={columns} />
      {lastPage > 0 && (
        <div class="pager row">
          <span class="muted small">
            Page {page + 1} of {lastPage + 1}
          </span>
          <button disabled={page === 0} onClick={() => setWanted(page - 1)}>
            Previous
          </button>
          <button disabled={page === lastPage} onClick={() => setWanted(page + 1)}>
            Next
          </button>
        </div>
      )}
    </div>
  );
}

export const EditButton = ({ name, open }: { name: string; open: (name: string) => void }) => (
  <button aria-label={`Edit ${name}`} onClick={() => open(name)}>
    Edit
  </button>
);
