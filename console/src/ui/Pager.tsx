import { useState } from "preact/hooks";

/** The API's cursors only lead forward, so the way back is remembered. */
export function usePages() {
  const [trail, setTrail] = useState<string[]>([]);
  return { trail, setTrail, cursor: trail.at(-1) };
}

export function Pager({ pages, next }: { pages: ReturnType<typeof usePages>; next?: string }) {
  const { trail, setTrail, cursor } = pages;
  if (!cursor && !next) return null;
  return (
    <div class="pager row">
      <button disabled={!cursor} onClick={() => setTrail(trail.slice(0, -1))}>
        Previous
      </button>
      <button disabled={!next || next === cursor} onClick={() => next && setTrail([...trail, next])}>
        Next
      </button>
    </div>
  );
}
