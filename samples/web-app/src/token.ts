let held = { token: "", refreshAt: 0 };
let fetching: Promise<void> | undefined;

async function refresh() {
  const response = await fetch("/token", { method: "POST" });
  if (!response.ok) throw new Error("The backend gave no token.");
  const { token, ttl_seconds } = (await response.json()) as { token: string; ttl_seconds: number };
  // Counted from now and not from expires_at, because the user's clock may be wrong.
  held = { token, refreshAt: Date.now() + 0.8 * ttl_seconds * 1000 };
}

export async function getToken(): Promise<string> {
  if (Date.now() >= held.refreshAt) await (fetching ??= refresh().finally(() => (fetching = undefined)));
  return held.token;
}
