import { useGet } from "../api/useQuery";
import type { Config, ModelConfig } from "../config/types";
import { same } from "./edits";
import { vendorsOf } from "./vendors";

export interface CatalogModel {
  vendor: string;
  model: string;
  prices?: { input: number; output: number };
  context_window?: number;
  quality?: number;
}

const none: CatalogModel[] = [];
export const useCatalog = () => useGet<{ models: CatalogModel[] }>("/v1/admin/catalog").data?.models ?? none;

export const providerOf = (config: Config, name: string) =>
  Object.entries(config.providers).find(([key]) => same(key, name))?.[1];

/** By its exact name. The router also knows dated names, and Bedrock's regional ones. */
export function findInCatalog(
  catalog: CatalogModel[],
  config: Config,
  model: Pick<ModelConfig, "provider" | "model" | "catalog_model">,
) {
  const provider = providerOf(config, model.provider);
  const name = (model.catalog_model || model.model).toLowerCase();
  const named = catalog.filter((entry) => entry.model === name);
  const found = named.find(({ vendor }) => provider !== undefined && vendor === vendorsOf(provider)[0]) ?? named[0];
  const isLocal = (provider?.local as boolean | undefined) ?? ["ollama", "simulated"].includes(provider?.kind ?? "");
  return isLocal ? { ...found, prices: { input: 0, output: 0 } } : found;
}

/** In and out, for a million tokens. */
export const priceText = (input?: number, output?: number) =>
  input === undefined && output === undefined ? "No price listed" : `$${input ?? "?"} in, $${output ?? "?"} out`;
