import { withValue } from "../config/json";
import type { Config, ModelConfig, ProviderConfig, RouteConfig } from "../config/types";

// Each edit gives a new configuration, with whatever referred to the edited name kept in step.

/** The router ignores letter case in names. */
export const same = (a: string | undefined, b: string | undefined) =>
  a !== undefined && a.toLowerCase() === b?.toLowerCase();

export const poolsOf = (config: Config) => [
  ...new Map(config.models.flatMap(({ pool }) => (pool ? [[pool.toLowerCase(), pool] as const] : []))).values(),
];

export const membersOf = (config: Config, pool: string | undefined) =>
  config.models.filter((model) => same(model.pool, pool));

/** Whatever can stand where a model's id does. */
export const targetsOf = (config: Config) => [...poolsOf(config), ...config.models.map(({ id }) => id)];

function put<T>(entries: Record<string, T>, old: string | undefined, name: string, value: T): Record<string, T> {
  const others = Object.entries(entries).map(([key, entry]) =>
    key === old ? ([name, value] as const) : ([key, entry] as const),
  );
  return Object.fromEntries(old === undefined ? [...others, [name, value]] : others);
}

const without = <T>(entries: Record<string, T>, name: string) =>
  Object.fromEntries(Object.entries(entries).filter(([key]) => key !== name));

const mapRoutes = (config: Config, change: (route: RouteConfig) => RouteConfig) =>
  Object.fromEntries(Object.entries(config.routes).map(([name, route]) => [name, change(route)]));

/** Without a new name the references go. A route's list is left empty, which is a fault, since no list would mean all models. */
function repoint(config: Config, old: string | undefined, name?: string): Config {
  if (old === undefined || old === name) return config;
  const { routing, classification } = config;
  return {
    ...config,
    models: config.models.map((model) => (same(model.fallback, old) ? { ...model, fallback: name } : model)),
    routes: mapRoutes(config, (route) => ({
      ...route,
      models: route.models?.flatMap((id) => (same(id, old) ? (name ?? []) : id)),
    })),
    routing: same(routing?.default_model, old) ? { ...routing, default_model: name } : routing,
    classification: name && same(classification?.model, old) ? { ...classification, model: name } : classification,
  };
}

export function putProvider(config: Config, old: string | undefined, name: string, provider: ProviderConfig): Config {
  const isForced = (route: RouteConfig) => same(old, route.options?.force_provider as string | undefined);
  return {
    ...config,
    providers: put(config.providers, old, name, provider),
    models: config.models.map((model) => (same(model.provider, old) ? { ...model, provider: name } : model)),
    routes: mapRoutes(config, (route) =>
      isForced(route) ? withValue(route, ["options", "force_provider"], name) : route,
    ),
  };
}

export const removeProvider = (config: Config, name: string): Config =>
  config.models
    .filter((model) => same(model.provider, name))
    .reduce((rest, { id }) => removeModel(rest, id), { ...config, providers: without(config.providers, name) });

export function putModel(config: Config, old: string | undefined, model: ModelConfig): Config {
  const models =
    old === undefined ? [...config.models, model] : config.models.map((other) => (other.id === old ? model : other));
  return repoint({ ...config, models }, old, model.id);
}

export function removeModel(config: Config, id: string): Config {
  const pool = config.models.find((model) => model.id === id)?.pool;
  const rest = repoint({ ...config, models: config.models.filter((model) => model.id !== id) }, id);
  return membersOf(rest, pool).length === 0 ? repoint(rest, pool) : rest;
}

const outOfPool = (model: ModelConfig): ModelConfig => ({ ...model, pool: undefined, weight: undefined });

export function putPool(config: Config, old: string | undefined, name: string, members: ModelConfig[]): Config {
  const models = config.models.map((model) => {
    const member = members.find(({ id }) => id === model.id);
    return member ? { ...member, pool: name } : same(model.pool, old) ? outOfPool(model) : model;
  });
  return repoint({ ...config, models }, old, name);
}

/** Its members stay, as models of their own. */
export const removePool = (config: Config, name: string): Config =>
  repoint(
    { ...config, models: config.models.map((model) => (same(model.pool, name) ? outOfPool(model) : model)) },
    name,
  );

export const putRoute = (config: Config, old: string | undefined, name: string, route: RouteConfig): Config => ({
  ...config,
  routes: put(config.routes, old, name, route),
});

export const removeRoute = (config: Config, name: string): Config => ({
  ...config,
  routes: without(config.routes, name),
});
