import type { ImportFormat } from '@todo-stack/shared-types';
import type { Line } from '../text/strings.ts';
import { hasCheckbox, isListItem } from './list.ts';
import { hasFrontMatter, hasKeyword } from './markdown.ts';
import { DRAWER, HEADLINE, PLANNING } from './org.ts';
import { measureIndent } from './outline-builder.ts';
import { isDelimiterRow } from './pipe-tables.ts';
import { readProjectName } from './taskpaper.ts';

export type OutlineFormat = Extract<ImportFormat, 'org' | 'markdown' | 'taskpaper' | 'list' | 'todotxt'>;

export interface DetectedFormat {
  format: OutlineFormat;
  /** Why the text may be in another format, if that format would give different todos. */
  ambiguity?: string;
}

export function hasMarkdownBlocks(lines: Line[]): boolean {
  return hasFrontMatter(lines) || lines.some((line) => /^#{1,6}[ \t]+\S/.test(line.text) || isDelimiterRow(line));
}

/** Detects a text's format from syntax that is unique to that format, and never from blank lines. */
export function detectOutlineFormat(lines: Line[]): DetectedFormat {
  const countLines = (matcher: RegExp | ((text: string) => unknown)): number =>
    lines.filter(({ text }) => (matcher instanceof RegExp ? matcher.test(text) : matcher(text))).length;
  const headlineCount = countLines(HEADLINE);
  const isMarkdown = hasMarkdownBlocks(lines);
  const orgSyntaxCount = countLines(PLANNING) + countLines(DRAWER) + countLines(/^#\+\w|^\*{2,} +[^*\s]/);
  const orgHintCount = countLines(
    (text) => HEADLINE.test(text) && (hasKeyword(text) || /\s:[\w@:]+:\s*$|\[#[A-C]\]/.test(text)),
  );
  if (headlineCount > 0 && orgSyntaxCount > countLines(/^#{2,6} /) && headlineCount >= countLines(/^- [A-Z]+ /))
    return { format: 'org' };
  if (orgHintCount > 0 && !isMarkdown) return { format: 'org' };

  const itemCount = countLines(isListItem);
  const taskPaperTagCount = countLines((text) => isListItem(text) && /\s@(done|flagged|\w+\()/.test(text));
  const isNested = lines.some(
    ({ text }, index) =>
      readProjectName(text) !== undefined && measureIndent(lines[index + 1]?.text ?? '') > measureIndent(text),
  );
  const checkboxCount = countLines(/^[\s>]*([-*+]|\d+[.)]) +\[.?\]/);
  const isTaskPaper =
    itemCount > checkboxCount &&
    countLines(hasKeyword) === 0 &&
    (taskPaperTagCount > 0 || (isNested && countLines(/^\t+- |^\s*[☐✔✘] /) > 0));
  if (isTaskPaper && !isMarkdown) return { format: 'taskpaper' };
  if (isMarkdown || checkboxCount > 0 || countLines(hasKeyword) > 0 || countLines(/^\s*```/) > 1) {
    return {
      format: 'markdown',
      ambiguity: isTaskPaper && checkboxCount === 0 ? 'It also has marks of TaskPaper' : undefined,
    };
  }

  const plainLineCount = lines.length - itemCount;
  if (headlineCount > 1 && headlineCount === itemCount && plainLineCount > 0 && HEADLINE.test(lines[0]?.text ?? '')) {
    return { format: 'list', ambiguity: 'Its stars may be headlines of Org, with notes below them' };
  }
  const isWrapped = ({ text }: Line, index: number): boolean =>
    /^\s*\p{Ll}/u.test(text) && /^.{60}.*[\p{L},]$/u.test(lines[index - 1]?.text.trimEnd() ?? '');
  const proseLines = lines.filter(
    (line, index) =>
      !isListItem(line.text) &&
      !/^x |[+@]\w/.test(line.text) &&
      (isWrapped(line, index) || /[.!?] \p{Lu}.{60}/u.test(line.text)),
  );
  const ambiguity = proseLines.length > lines.length / 10 ? 'It looks like prose, whose lines are no todos' : undefined;
  const hasListSyntax = itemCount + countLines(hasCheckbox) + countLines(/^(\s\s|\t)|📅|🔁|@due\(|\[due::/) > 0;
  return { format: hasListSyntax ? 'list' : 'todotxt', ambiguity };
}
