import { useEffect, useState } from "preact/hooks";

/** The parts of an address such as #/runs/ID. The server only has to serve one page. */
export function useHash(): string[] {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = () => setHash(location.hash);
    follow();
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return hash.match(/[\w-]+/g) ?? [];
}
