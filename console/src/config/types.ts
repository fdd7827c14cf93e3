// The parts of the configuration that the forms read. Whatever else an entry holds is carried along.

export type Entry = Record<string, unknown>;

export interface ProviderConfig extends Entry {
  kind: string;
  base_url?: string;
  api_key_env?: string;
  credentials_env?: string;
}

export interface ModelConfig extends Entry {
  id: string;
  provider: string;
  model: string;
  catalog_model?: string;
  enabled?: boolean;
  pool?: string;
  fallback?: string;
  priority?: number;
  weight?: number;
  input_price?: number;
  output_price?: number;
  rules?: Entry & { refused_fields?: string[] };
}

export interface RouteConfig extends Entry {
  models?: string[];
  options?: Entry;
  parameters?: Entry;
}

export interface Config extends Entry {
  providers: Record<string, ProviderConfig>;
  models: ModelConfig[];
  routes: Record<string, RouteConfig>;
  routing?: Entry & { default_model?: string };
  classification?: Entry & { model?: string };
}

export const strategies = [
  "priority",
  "weighted",
  "cheapest",
  "fastest",
  "local_first",
  "semantic",
  "learned",
  "balanced",
];
