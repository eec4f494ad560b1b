import MarkdownIt, { type Token } from 'markdown-it';
import { parseSafeUrl } from './safe-url';

// Renders notes by creating one element for each of the parser's tokens, so that no text is ever parsed as HTML.

/** The parser drops blocks that are nested deeper, so such notes are shown as plain text. */
const MAX_NESTING = 32;
const TASK_MARKER = /^\[([ xX])\] /;

const parser = new MarkdownIt({ breaks: true, linkify: true, maxNesting: MAX_NESTING });
parser.validateLink = (href) => parseSafeUrl(href) !== undefined;
// Of the addresses without a scheme, only these become links: a file name like notes.md also ends in a top-level domain.
parser.linkify.set({ fuzzyLink: false }).add('www.', {
  validate: (text, index, linkify) =>
    Math.max(0, linkify.testSchemaAt(`//www.${text.slice(index)}`, 'http:', 0) - '//www.'.length),
  normalize: (match) => Object.assign(match, { url: `http://${match.url}` }),
});

type Child = Node | string;

export function renderMarkdown(text: string): Child[] {
  const tokens = parser.parse(text, {});
  if (tokens.some(({ level }) => level >= MAX_NESTING - 1)) return [createElement('pre', [text])];
  return renderTokens(tokens.values());
}

function createElement(tag: string, children: Child[] = []): HTMLElement {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** Consumes `tokens` up to the token that closes the current element, or to their end. */
function renderTokens(tokens: Iterator<Token>): Child[] {
  const children: Child[] = [];
  for (let next = tokens.next(); !next.done && next.value.nesting !== -1; next = tokens.next()) {
    const token = next.value;
    children.push(...(token.nesting === 1 ? renderContainer(token, renderTokens(tokens)) : renderLeaf(token)));
  }
  return children;
}

function renderContainer(token: Token, children: Child[]): Child[] {
  // The paragraphs of a tight list are hidden.
  if (token.hidden) return children;
  if (token.type === 'link_open') return renderLink(String(token.attrGet('href')), children);
  const element = createElement(token.type === 'heading_open' ? 'h3' : token.tag, children);
  if (token.tag === 'ol') element.setAttribute('start', String(token.attrGet('start') ?? 1));
  if (token.tag === 'li') replaceTaskMarker(element);
  return [token.tag === 'table' ? createScrollContainer(element) : element];
}

/** The container is focusable, so that a wide table can be scrolled by keyboard. */
function createScrollContainer(table: HTMLElement): HTMLElement {
  return Object.assign(createElement('figure', [table]), { tabIndex: 0, ariaLabel: 'Table' });
}

function renderLeaf(token: Token): Child[] {
  switch (token.type) {
    case 'inline':
      return renderTokens((token.children ?? []).values());
    // Loading an image would tell its server who is reading, so it is only a link.
    case 'image': {
      const source = String(token.attrGet('src'));
      return renderLink(source, [token.content || source]);
    }
    case 'fence':
    case 'code_block':
      return [createElement('pre', [token.content.trimEnd()])];
    case 'code_inline':
      return [createElement('code', [token.content])];
    case 'softbreak':
    case 'hardbreak':
    case 'hr':
      return [createElement(token.tag)];
    default:
      return [token.content];
  }
}

function replaceTaskMarker({ firstChild }: HTMLElement): void {
  const text = firstChild instanceof HTMLParagraphElement ? firstChild.firstChild : firstChild;
  if (text instanceof Text) text.data = text.data.replace(TASK_MARKER, (_match, mark) => (mark === ' ' ? '☐ ' : '☑ '));
}

/** Appends the link's destination, unless the link text already starts with the destination. */
function renderLink(href: string, children: Child[]): Child[] {
  const url = parseSafeUrl(href);
  if (!url) return children;
  const link = createElement('a', children);
  Object.assign(link, { href: url.href, target: '_blank', rel: 'noopener noreferrer' });
  const destination = url.host || url.pathname;
  const showsDestination = `${link.textContent.replace(/^https?:\/\//i, '')}/`.startsWith(`${destination}/`);
  return showsDestination ? [link] : [link, createElement('small', [` (${destination})`])];
}
