import { createContext } from "preact";
import { useContext, useEffect, useState } from "preact/hooks";
import type { Client } from "./client";
import type { Identity } from "./types";

export interface Session {
  api: Client;
  me: Identity;
  drafts: Map<string, unknown>;
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error("Pages are only shown after signing in.");
  return session;
}

/** State that outlives a visit to another page, and ends with signing out. */
export function useDraft<T>(name: string, initial: T) {
  const { drafts } = useSession();
  const [value, setValue] = useState((drafts.get(name) as T | undefined) ?? initial);
  useEffect(() => void drafts.set(name, value), [drafts, name, value]);
  return [value, setValue] as const;
}
