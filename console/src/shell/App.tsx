import { useCallback, useEffect, useState } from "preact/hooks";
import { ApiError, Client } from "../api/client";
import { SessionContext, type Session } from "../api/session";
import type { Identity } from "../api/types";
import { Loading } from "../ui/states";
import { Shell } from "./Shell";
import { SignIn } from "./SignIn";

// In sessionStorage, so that the key survives a reload and goes with the tab.
const item = "frouter.key";

export function App() {
  const [session, setSession] = useState<Session>();
  const [error, setError] = useState<ApiError>();
  const [resuming, setResuming] = useState(sessionStorage.getItem(item) !== null);

  const signOut = useCallback((cause?: ApiError) => {
    sessionStorage.removeItem(item);
    setSession(undefined);
    setError(cause);
  }, []);

  const signIn = useCallback(
    async (key: string) => {
      const api = new Client(key, signOut);
      try {
        const me = await api.json<Identity>("GET", "/v1/me");
        sessionStorage.setItem(item, key);
        setSession({ api, me, drafts: new Map() });
      } catch (thrown) {
        setError(ApiError.from(thrown));
      }
      setResuming(false);
    },
    [signOut],
  );

  useEffect(() => {
    const key = sessionStorage.getItem(item);
    if (key !== null) void signIn(key);
  }, [signIn]);

  if (resuming) return <Loading />;
  if (!session) return <SignIn error={error} onKey={signIn} />;
  return (
    <SessionContext.Provider value={session}>
      <Shell onSignOut={() => signOut()} />
    </SessionContext.Provider>
  );
}
