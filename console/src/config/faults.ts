import { parseTree, type Node, type ParseError } from "jsonc-parser";
import type { ErrorBody } from "../api/types";

export interface PlacedFault {
  message: string;
  offset: number;
  /** From 1. */
  line: number;
}

/** Finds where in the text each of the router's complaints belongs. */
export function placeFaults(text: string, error: ErrorBody): PlacedFault[] {
  const syntax: ParseError[] = [];
  const root = parseTree(text, syntax, { allowTrailingComma: true });
  const at = (offset: number, message: string) => ({ message, offset, line: text.slice(0, offset).split("\n").length });

  if (!root || !error.faults) return [at(syntax[0]?.offset ?? 0, error.message)];
  return error.faults
    .map(({ path, problem }) => at(find(root, `.${path}`).offset, `${path} ${problem}`))
    .sort((a, b) => a.offset - b.offset);
}

// Names may hold dots, so the path is matched against the names present. What is missing is reported at its parent.
function find(node: Node, path: string): Node {
  const steps = (node.children ?? []).map((child, index) =>
    node.type === "array"
      ? { step: `[${index}]`, value: child }
      : { step: `.${String(child.children?.[0]?.value)}`, value: child.children?.[1] ?? child },
  );
  const [next] = steps
    .filter(
      ({ step }) => path.toLowerCase().startsWith(step.toLowerCase()) && /^($|[.[])/.test(path.slice(step.length)),
    )
    .sort((a, b) => b.step.length - a.step.length);
  return next ? find(next.value, path.slice(next.step.length)) : node;
}
