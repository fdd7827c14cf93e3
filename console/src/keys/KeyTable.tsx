import { count, moment, usd, words } from "../ui/format";
import { Badge } from "../ui/marks";
import { Table, type Column } from "../ui/Table";
import { BudgetUse } from "./BudgetUse";
import { isPast, limitNames, type Allowance, type Key } from "./key";

const verbs = ["Edit", "Rotate", "Revoke"] as const;
export type Verb = (typeof verbs)[number];

const units = { requests_per_minute: "requests/min", tokens_per_minute: "tokens/min", concurrency: "at once" };
const none = <span class="muted">None</span>;

export function KeyTable({ keys, onAct }: { keys: Key[]; onAct: (verb: Verb, key: Key) => void }) {
  const columns: Column<Key>[] = [
    {
      title: "Name",
      cell: (key) => (
        <>
          <strong class={key.revoked_at ? "name muted" : "name"}>
            <bdi>{key.name}</bdi>
          </strong>
          <p class="muted">
            <code>{key.id}</code>
          </p>
        </>
      ),
    },
    { title: "Models", cell: (key) => key.models?.join(", ") ?? <span class="muted">All</span> },
    { title: "Limits", cell: (key) => <Rules {...key} /> },
    { title: "Budget", cell: (key) => (key.budget ? <BudgetUse budget={key.budget} spent={key.spent_usd} /> : none) },
    { title: "Status", cell: (key) => <Status {...key} /> },
    {
      title: "Actions",
      numeric: true,
      cell: (key) => (
        <div class="key-actions">
          {!key.revoked_at &&
            verbs.map((verb) => (
              <button key={verb} aria-label={`${verb} ${key.name}`} onClick={() => onAct(verb, key)}>
                {verb}
              </button>
            ))}
        </div>
      ),
    },
  ];
  return <Table rows={keys} id={(key) => key.id} columns={columns} />;
}

const limitsOf = ({ limits }: Allowance) =>
  limitNames.flatMap((name) => (limits?.[name] ? [`${count(limits[name])} ${units[name]}`] : []));

function Rules({ limits, per_user = {}, privacy }: Key) {
  const { budget } = per_user;
  const ofUsers = [...limitsOf(per_user), ...(budget ? [`${usd(budget.usd)} a ${budget.period}`] : [])];
  const lines = [
    ...limitsOf({ limits }),
    ofUsers.length > 0 && `Each user: ${ofUsers.join(", ")}`,
    privacy?.action && privacy.action !== "off" && `Privacy: ${words(privacy.action).toLowerCase()}`,
  ].filter(Boolean);
  return lines.length === 0 ? (
    none
  ) : (
    <>
      {lines.map((line) => (
        <p key={line} class="key-notes">
          {line}
        </p>
      ))}
    </>
  );
}

function Status({ revoked_at, expires_at, grace_ends_at, created_at }: Key) {
  const expired = !!expires_at && isPast(expires_at);
  const notes = revoked_at
    ? [moment(revoked_at)]
    : [
        expires_at ? `${expired ? "Since" : "Until"} ${moment(expires_at)}` : `Since ${moment(created_at)}`,
        grace_ends_at && !expired && !isPast(grace_ends_at) && `Old secret until ${moment(grace_ends_at)}`,
      ];
  return (
    <>
      <Badge tone={revoked_at ? "plain" : expired ? "warn" : "good"}>
        {revoked_at ? "Revoked" : expired ? "Expired" : "Active"}
      </Badge>
      {notes.map((note, index) => (
        <p key={index} class="key-notes muted small">
          {note}
        </p>
      ))}
    </>
  );
}
