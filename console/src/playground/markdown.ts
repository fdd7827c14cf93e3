import DOMPurify from "dompurify";
import { Marked } from "marked";
import { drawPicture, isInline } from "./picture";

const escape = (text: string) => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const marked = new Marked({
  breaks: true,
  // HTML in an answer is not read as HTML, and so shows as the text that it is.
  tokenizer: { html: () => undefined, tag: () => undefined },
  renderer: {
    // Fetching a picture would tell its host whatever a prompt had made the model put in its address.
    image: ({ href, text }) =>
      isInline(href)
        ? `<canvas data-picture="${escape(href)}" title="${escape(text)}"></canvas>`
        : `<a href="${escape(href)}" title="${escape(href)}">Picture not loaded: ${escape(text || href)}</a>`,
    checkbox: ({ checked }) => (checked ? "☑ " : "☐ "),
    // The page's own headings take the first two levels.
    heading({ tokens, depth }) {
      const tag = `h${Math.min(6, depth + 2)}`;
      return `<${tag}>${this.parser.parseInline(tokens)}</${tag}>`;
    },
  },
});

const allowed = {
  ALLOWED_TAGS:
    "p br hr h3 h4 h5 h6 strong em del a code pre blockquote ul ol li table thead tbody tr th td canvas".split(" "),
  ALLOWED_ATTR: ["href", "title", "align", "start"],
  ADD_URI_SAFE_ATTR: ["align", "start"],
  ALLOWED_URI_REGEXP: /^(https?:\/\/|mailto:)/i,
};

/** A model's Markdown as nodes that run nothing and fetch nothing. */
export function renderMarkdown(text: string): Node {
  let html: string;
  try {
    html = marked.parse(text, { async: false });
  } catch {
    // Thousands of nested quotes or lists overflow the parser's stack.
    return document.createTextNode(text);
  }

  const clean = DOMPurify.sanitize(html, { ...allowed, RETURN_DOM_FRAGMENT: true });
  if (!clean) return document.createTextNode(text);

  const nodes = document.importNode(clean, true);
  for (const link of nodes.querySelectorAll("a")) Object.assign(link, { target: "_blank", rel: "noopener noreferrer" });
  for (const scrolling of nodes.querySelectorAll<HTMLElement>("pre, table")) scrolling.tabIndex = 0;
  for (const canvas of nodes.querySelectorAll("canvas")) void drawPicture(canvas, canvas.dataset.picture ?? "");
  return nodes;
}
