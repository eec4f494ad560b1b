import MarkdownIt from 'markdown-it';
import { createFileTooLargeError } from '../text/errors.ts';
import { countLineEnds, type Line } from '../text/strings.ts';
import type { Draft, ExtraField } from '../values/draft.ts';

/** Enough for the maximum number of todos, each with notes. The parser holds all tokens in memory. */
const MAX_TOKENS = 400_000;
const MAX_MARKUP_TITLE_LENGTH = 2000;

// Indented lines are list items here and not code, and a link reference definition is left as plain text.
const parser = new MarkdownIt({ html: true }).disable(['code', 'table', 'reference', 'entity']);
parser.block.ruler.before('fence', 'limit', ({ tokens }) => {
  if (tokens.length > MAX_TOKENS) throw createFileTooLargeError('This text has too many paragraphs and list items.');
  return false;
});

export type MarkdownBlock = { kind: 'heading'; title: string; level: number } | { kind: 'code' | 'markup' };

/** Classifies each line that is not plain text or a list item. The keys are line numbers. */
export function classifyBlocks(lines: Line[]): Map<number, MarkdownBlock> {
  const source = lines
    .map(({ line, text }, index) => '\n'.repeat(line - (lines[index - 1]?.line ?? 1)) + text)
    .join('');
  const tokens: ReturnType<typeof parser.parse> = [];
  parser.block.parse(source, parser, {}, tokens);
  const blocks = new Map<number, MarkdownBlock>();
  for (const [index, { type, map, content, tag }] of tokens.entries()) {
    const [first = 0, end = 0] = map ?? [];
    const title = type === 'heading_open' ? tokens[index + 1]?.content : undefined;
    const isMarkup = type === 'hr' || title !== undefined || (type === 'html_block' && /^\s*<!--/.test(content));
    // A horizontal rule directly below several lines is not meant to make them a setext heading.
    const start = title?.includes('\n') ? end - 1 : first;
    const lastCodeLine = type === 'fence' ? first + countLineEnds(content) : first;
    for (let line = start; line < end && (isMarkup || type === 'fence'); line++) {
      blocks.set(line + 1, { kind: line > first && line <= lastCodeLine ? 'code' : 'markup' });
    }
    if (title !== undefined && start === first)
      blocks.set(first + 1, { kind: 'heading', title: toPlainText(title).text, level: Number(tag[1]) });
  }
  return blocks;
}

/** Strips emphasis and code markup from `description`, and moves each link's URL to `extraFields`. */
export function stripTitleMarkup(draft: Draft): Draft {
  const { text, links } = toPlainText(draft.description);
  return { ...draft, description: text, extraFields: [...(draft.extraFields ?? []), ...links] };
}

function toPlainText(source: string): { text: string; links: ExtraField[] } {
  if (source.length > MAX_MARKUP_TITLE_LENGTH || !/[*`[]/.test(source)) return { text: source, links: [] };
  const tokens = parser.parseInline(source, {})[0]?.children ?? [];
  // Underscores are more often part of a name than emphasis.
  const text = tokens.map(({ content, markup }) => content || (/^[_~]/.test(markup) ? markup : '')).join('');
  const links = tokens.flatMap((token): ExtraField[] => {
    const url = token.attrGet('href') ?? token.attrGet('src');
    return url && !text.includes(String(url)) ? [['Link', String(url)]] : [];
  });
  return { text: text.trim() || source, links };
}
