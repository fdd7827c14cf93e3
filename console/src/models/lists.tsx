import { count } from "../ui/format";
import { membersOf, poolsOf, same } from "./edits";
import { EditButton, List, type ListProps } from "./List";
import { TestButton } from "./TestButton";

const named = { title: "Name", cell: (name: string) => <strong>{name}</strong> };
const editing = (open: ListProps["open"]) => ({
  title: "Actions",
  numeric: true,
  cell: (name: string) => <EditButton name={name} open={open} />,
});

export function ProviderList({ config, open }: ListProps) {
  const { providers, models } = config;
  return (
    <List
      rows={Object.keys(providers)}
      id={String}
      empty={{
        title: "No providers",
        help: "A provider is an account or a server that has models: OpenAI, Azure, Anthropic, Ollama and more.",
      }}
      columns={[
        named,
        {
          title: "Kind",
          cell: (name) => (
            <>
              {providers[name]?.kind}
              <p class="muted small address">{providers[name]?.base_url}</p>
            </>
          ),
        },
        {
          title: "Key setting",
          cell: (name) => <code>{providers[name]?.api_key_env ?? providers[name]?.credentials_env ?? "–"}</code>,
        },
        { title: "Models", cell: (name) => count(models.filter(({ provider }) => same(provider, name)).length) },
        { title: "Connection", cell: (name) => <TestButton label="Test" provider={providers[name]} /> },
        editing(open),
      ]}
    />
  );
}

export function PoolList({ config, open }: ListProps) {
  const members = (pool: string) =>
    membersOf(config, pool).map(({ id, priority = 5, weight = 1 }) => (
      <p key={id}>
        {id}{" "}
        <span class="muted small">
          priority {priority}, weight {weight}
        </span>
      </p>
    ));
  return (
    <List
      rows={poolsOf(config)}
      id={String}
      empty={{
        title: "No pools",
        help: "A pool gives several models one name, and spreads traffic over them. When one is busy or down, the next answers.",
      }}
      columns={[named, { title: "Members", cell: (pool) => <div class="members">{members(pool)}</div> }, editing(open)]}
    />
  );
}

export function RouteList({ config: { routes }, open }: ListProps) {
  const defaults = (name: string) =>
    Object.entries({ ...routes[name]?.options, ...routes[name]?.parameters })
      .map(([key, value]) => `${key}: ${JSON.stringify(value)}`)
      .join(", ");
  return (
    <List
      rows={Object.keys(routes)}
      id={String}
      empty={{
        title: "No routes",
        help: "A route is a name, such as support, that an app sends as its model. You then change its models here, and the app stays as it is.",
      }}
      columns={[
        named,
        { title: "Models", cell: (name) => routes[name]?.models?.join(", ") ?? "All" },
        { title: "Defaults", cell: (name) => <code>{defaults(name) || "–"}</code> },
        editing(open),
      ]}
    />
  );
}
