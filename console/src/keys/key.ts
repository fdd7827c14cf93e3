import type { Budget } from "../api/types";

export interface Key {
  id: string;
  name: string;
  models?: string[];
  limits?: { requests_per_minute?: number; tokens_per_minute?: number; concurrency?: number };
  budget?: Budget;
  spent_usd?: number;
  created_at: string;
  revoked_at?: string;
}
