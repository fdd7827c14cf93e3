import type { ErrorBody } from "./types";

export class ApiError extends Error {
  constructor(
    readonly body: ErrorBody,
    readonly status?: number,
  ) {
    super(body.message);
  }

  static from(thrown: unknown): ApiError {
    return thrown instanceof ApiError ? thrown : new ApiError({ code: "console_error", message: String(thrown) });
  }
}

interface Options {
  /** A string or a file is sent as it is, anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

/** Calls the router with one key. Every failure is thrown as an ApiError. */
export class Client {
  constructor(
    private readonly key: string,
    private readonly onRefused?: (error: ApiError) => void,
  ) {}

  async send(method: string, path: string, { body, headers, signal }: Options = {}): Promise<Response> {
    const response = await fetch(path, {
      method,
      signal,
      headers: { authorization: `Bearer ${this.key}`, "content-type": "application/json", ...headers },
      body: typeof body === "string" || body instanceof Blob ? body : JSON.stringify(body),
    }).catch(() => {
      throw new ApiError({ code: "unreachable", message: "The router did not answer. Check that it is running." });
    });
    if (response.ok) return response;

    const error = await readError(response);
    if (response.status === 401) this.onRefused?.(error);
    throw error;
  }

  async json<T>(method: string, path: string, options?: Options): Promise<T> {
    return (await (await this.send(method, path, options)).json()) as T;
  }
}

// A gateway in front of the router may answer in a format of its own.
async function readError(response: Response): Promise<ApiError> {
  const body = (await response.json().catch(() => null)) as { error?: ErrorBody } | null;
  const fallback = { code: "http_error", message: `The router answered with HTTP ${response.status}.` };
  return new ApiError(body?.error?.message ? body.error : fallback, response.status);
}

/** Leaves out parameters that are empty. */
export function withQuery(path: string, parameters: Record<string, string | undefined>): string {
  const query = new URLSearchParams(
    Object.entries(parameters).filter((entry): entry is [string, string] => !!entry[1]),
  );
  return query.size > 0 ? `${path}?${query.toString()}` : path;
}
