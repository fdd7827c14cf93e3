import { useState } from "preact/hooks";
import { ApiError, type Client } from "./client";
import { useSession } from "./session";

/** Makes a change on the router, and holds whether it is under way or has failed. */
export function useAction() {
  const { api } = useSession();
  const [state, setState] = useState<{ busy: boolean; error?: ApiError }>({ busy: false });

  function run(change: (api: Client) => Promise<void>) {
    if (state.busy) return;
    setState({ busy: true });
    change(api).then(
      () => setState({ busy: false }),
      (thrown: unknown) => setState({ busy: false, error: ApiError.from(thrown) }),
    );
  }

  return { ...state, run, clear: () => setState({ busy: false }) };
}
