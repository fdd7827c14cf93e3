// What several pages read. The API leaves out fields that have no value.

export interface Listing<T> {
  data: T[];
  next_cursor?: string;
}

export interface Budget {
  usd: number;
  period: "day" | "month";
}

export interface Identity {
  name: string;
  admin: boolean;
  token: boolean;
  budget?: Budget;
  spent_usd?: number;
}

export interface ListedModel {
  id: string;
  kind: string;
}

export interface Classification {
  query_type: string;
  confidence: number;
  reasoning: string;
  matched_by: string;
  alternative_types: string[];
  complexity: number;
  difficulty?: number;
}

export interface Attempt {
  model: string;
  outcome: string;
  pool?: string;
  adjustments?: string[];
  purpose?: string;
  status?: number;
  error?: string;
  duration_ms: number;
  wait_ms: number;
}

export interface Routing {
  request_id: string;
  model_used: string;
  provider_used: string;
  fallback_reason: string | null;
  execution_time: number;
  attempts: Attempt[];
  cost_usd: number | null;
  cached: boolean;
  query_classification: Classification;
  documents?: { skipped: { name: string; reason: string }[] };
}

export interface Fault {
  path: string;
  problem: string;
}

export interface ErrorBody {
  message: string;
  code: string;
  request_id?: string;
  attempts?: Attempt[];
  faults?: Fault[];
}
