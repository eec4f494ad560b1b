import { stripVTControlCharacters } from 'node:util';
import { checkRowCount } from '../text/errors.ts';
import type { ParseWarning } from '../text/parse-warning.ts';
import { type Line, truncateSharedName } from '../text/strings.ts';
import type { Draft, ReaderEntry } from '../values/draft.ts';

export function listNonBlankLines(lines: readonly string[]): Line[] {
  return lines.flatMap((rawLine, index) => {
    // ANSI escape codes and non-breaking spaces would keep the readers' patterns from matching.
    const text = stripVTControlCharacters(rawLine)
      .replaceAll('\0', '')
      .replace(/[\u00a0\u2007\u202f]/g, ' ');
    return text.trim() ? { line: index + 1, text } : [];
  });
}

/** The column at which a line's text starts. */
export function measureIndent(text: string): number {
  return text.slice(0, text.search(/\S/)).replaceAll('\t', '    ').length;
}

/** Accumulates a reader's entries, and tracks the ancestors and the heading of the current line. */
export class OutlineBuilder {
  readonly entries: ReaderEntry[] = [];
  #ancestors: { depth: number; draft: Draft }[] = [];
  #headings: { depth: number; title: string }[] = [];
  #draftCount = 0;

  /** Returns the nearest ancestor whose depth is less than `depth`. */
  findParent(depth = Number.POSITIVE_INFINITY): Draft | undefined {
    return this.#ancestors.findLast((todo) => todo.depth < depth)?.draft;
  }

  /** A subtask must be at least `minIndent` deeper than its parent, so that a stray space does not nest it. */
  addDraft(item: Draft, depth: number, minIndent = 1): Draft {
    const indentIncrease = depth - (this.#ancestors.at(-1)?.depth ?? depth);
    while ((this.#ancestors.at(-1)?.depth ?? Number.NEGATIVE_INFINITY) > depth - minIndent) this.#ancestors.pop();
    // The scope of an indented heading ends at the first item that is not deeper than the heading.
    while ((this.#headings.at(-1)?.depth || -1) >= depth) this.#headings.pop();
    const labels = [...(item.labels ?? []), this.#headings.at(-1)?.title ?? ''];
    const draft = { row: item, parent: this.findParent()?.row, ...item, labels, warnings: item.warnings ?? [] };
    if (indentIncrease > 0 && indentIncrease < minIndent)
      draft.warnings.push({
        cause: 'A line is only one space deeper, and was not made a subtask',
        value: item.description,
      });
    this.#ancestors.push({ depth, draft });
    this.entries.push(draft);
    checkRowCount(++this.#draftCount);
    return draft;
  }

  /** Makes `title` the category of the following drafts. */
  addHeading(title: string, depth = 0): void {
    while ((this.#headings.at(-1)?.depth ?? -1) >= depth) this.#headings.pop();
    this.#headings.push({ depth, title: truncateSharedName(title) });
    this.clearAncestors();
  }

  /** After this call, no earlier draft can be a parent. */
  clearAncestors(): void {
    this.#ancestors = [];
  }

  /** Appends a line to `draft.notes`. If `draft` is undefined, warns that the line was skipped. */
  addNote(draft: Draft | undefined, { line, text }: Line): void {
    if (draft) draft.notes = draft.notes ? `${draft.notes}\n${text.trim()}` : text.trim();
    else this.addWarning({ cause: 'A line does not look like a todo, and was left out', line, value: text.trim() });
  }

  addWarning(warning: ParseWarning): void {
    this.entries.push(warning);
  }
}
