import { useCallback, useEffect, useRef, useState } from "preact/hooks";
import { ApiError, type Client } from "./client";
import { useSession } from "./session";

export interface Query<T> {
  data?: T;
  error?: ApiError;
  /** What is held belongs to an earlier key. It stays on show, so that the page does not flicker. */
  stale: boolean;
  reload: () => void;
}

interface Timing<T> {
  debounceMs?: number;
  /** A function ends the polling by giving undefined. */
  pollMs?: number | ((data: T) => number | undefined);
}

/** Loads again whenever `key` changes, and drops the answer to any earlier key. An undefined key loads nothing. */
export function useQuery<T>(
  key: string | undefined,
  load: (api: Client, signal: AbortSignal) => Promise<T>,
  timing: Timing<T> = {},
): Query<T> {
  const { api } = useSession();
  const [state, setState] = useState<{ key?: string; data?: T; error?: ApiError }>({});
  const [reloads, setReloads] = useState(0);
  const latest = useRef({ load, timing });
  latest.current = { load, timing };
  const polls = timing.pollMs !== undefined;

  useEffect(() => {
    if (key === undefined) {
      setState({});
      return;
    }
    const abort = new AbortController();
    const { load, timing } = latest.current;
    let data: T | undefined;
    let timer = setTimeout(() => void refresh(), timing.debounceMs);

    async function refresh() {
      let error: ApiError | undefined;
      try {
        if (data === undefined || !document.hidden) data = await load(api, abort.signal);
      } catch (thrown) {
        error = ApiError.from(thrown);
      }
      if (abort.signal.aborted) return;
      setState({ key, data, error });
      const next = typeof timing.pollMs === "function" ? data && timing.pollMs(data) : timing.pollMs;
      if (next && error?.status !== 404) timer = setTimeout(() => void refresh(), next);
    }

    return () => {
      abort.abort();
      clearTimeout(timer);
    };
  }, [api, key, reloads, polls]);

  const reload = useCallback(() => setReloads((count) => count + 1), []);
  return { data: state.data, error: state.error, stale: state.key !== key, reload };
}

export function useGet<T>(path: string | undefined, pollMs?: Timing<T>["pollMs"]): Query<T> {
  return useQuery(path, (api, signal) => api.json<T>("GET", path ?? "", { signal }), { pollMs });
}
