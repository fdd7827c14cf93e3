import { useEffect, useRef } from "preact/hooks";
import { renderMarkdown } from "./markdown";

/** An answer's text, followed by the pictures that came beside it. */
export function Rendered({ text, pictures, streaming }: { text: string; pictures: string[]; streaming: boolean }) {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => {
    // Once a frame, however quickly the words arrive.
    const frame = requestAnimationFrame(() =>
      box.current?.replaceChildren(renderMarkdown(text), ...pictures.map((url) => renderMarkdown(`![](<${url}>)`))),
    );
    return () => cancelAnimationFrame(frame);
  }, [text, pictures]);

  return <div ref={box} class="prose markdown" dir="auto" aria-live="polite" aria-busy={streaming} />;
}
