import { isEntry } from "./json";

export interface Change {
  path: string[];
  before: unknown;
  after: unknown;
}

export interface Collision {
  path: string[];
  mine: unknown;
  theirs: unknown;
}

export type Side = "mine" | "theirs";

const isModels = (path: string[]) => path.length === 1 && path[0] === "models";

/** What can be compared piece by piece: an object by its names, and the models by their ids. Other lists are one value. */
function partsOf(value: unknown, path: string[]): Map<string, unknown> | undefined {
  if (isEntry(value)) return new Map(Object.entries(value));
  if (!isModels(path) || !Array.isArray(value)) return undefined;
  return new Map(value.map((model: { id: string }) => [model.id, model]));
}

/** The order of the names that both have. Ties go to the earlier model, so a new order is a change. */
const orderOf = (parts: Map<string, unknown>, other: Map<string, unknown>) =>
  [...parts.keys()].filter((name) => other.has(name));

export function changesBetween(before: unknown, after: unknown, path: string[] = []): Change[] {
  const [from, to] = [partsOf(before, path), partsOf(after, path)];
  if (!from || !to) return JSON.stringify(before) === JSON.stringify(after) ? [] : [{ path, before, after }];
  return [
    ...[...new Set([...from.keys(), ...to.keys()])].flatMap((name) =>
      changesBetween(from.get(name), to.get(name), [...path, name]),
    ),
    ...(isModels(path) ? changesBetween(orderOf(from, to), orderOf(to, from), ["order of models"]) : []),
  ];
}

/** Joins two edits of one configuration. Where both changed the same value differently, `choose` says which stays. */
export function merge(
  base: unknown,
  mine: unknown,
  theirs: unknown,
  choose: (collision: Collision) => Side,
  path: string[] = [],
): unknown {
  const same = (a: unknown, b: unknown) => changesBetween(a, b, path).length === 0;
  if (same(base, mine) || same(mine, theirs)) return theirs;
  if (same(base, theirs)) return mine;

  const [my, their] = [partsOf(mine, path), partsOf(theirs, path)];
  // Two new providers, models or routes of one name are rivals, and a blend of them would be what neither person wrote.
  const areRivals = base === undefined && path.length === 2;
  if (!my || !their || areRivals) return choose({ path, mine, theirs }) === "mine" ? mine : theirs;

  const old = partsOf(base, path) ?? new Map<string, unknown>();
  const isReordered = (parts: Map<string, unknown>) =>
    orderOf(old, parts).join("\n") !== orderOf(parts, old).join("\n");
  const orders = { path: ["order of models"], mine: orderOf(my, their), theirs: orderOf(their, my) };
  const ordersCollide = isModels(path) && isReordered(their) && orders.mine.join("\n") !== orders.theirs.join("\n");
  const keepsMyOrder = isReordered(my) && (!ordersCollide || choose(orders) === "mine");
  const names = new Set(keepsMyOrder ? [...my.keys(), ...their.keys()] : [...their.keys(), ...my.keys()]);
  const parts = [...names]
    .map((name) => [name, merge(old.get(name), my.get(name), their.get(name), choose, [...path, name])] as const)
    .filter(([, value]) => value !== undefined);
  return isModels(path) ? parts.map(([, model]) => model) : Object.fromEntries(parts);
}
