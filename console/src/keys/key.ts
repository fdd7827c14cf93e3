import type { Budget } from "../api/types";

export interface Limits {
  requests_per_minute?: number;
  tokens_per_minute?: number;
  concurrency?: number;
}

export interface Allowance {
  limits?: Limits;
  budget?: Budget;
}

export interface KeySpec extends Allowance {
  name?: string;
  expires_at?: string;
  models?: string[];
  per_user?: Allowance;
  privacy?: { action?: string };
  tools?: string[];
  document_prefixes?: string[];
  document_sources?: string[];
}

export interface Key extends KeySpec {
  id: string;
  name: string;
  spent_usd?: number;
  created_at: string;
  grace_ends_at?: string;
  revoked_at?: string;
}

export const limitLabels = {
  requests_per_minute: "Requests a minute",
  tokens_per_minute: "Tokens a minute",
  concurrency: "Requests at once",
};
export const limitNames = Object.keys(limitLabels) as (keyof Limits)[];

export const isPast = (at: string) => Date.parse(at) <= Date.now();

/** A time as a datetime-local field holds it. */
export function localTime(at: string | number): string {
  const date = new Date(at);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}
