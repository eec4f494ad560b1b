import { checkRowCount } from '../text/errors.ts';
import type { Line } from '../text/strings.ts';
import { extractDoneMarker } from '../values/checkboxes.ts';
import type { ReadContext } from '../values/context.ts';
import { type Draft, isDraft, type ReaderEntry } from '../values/draft.ts';
import { hasCheckbox, isListItem, readListItem, readListTitle } from './list.ts';
import { classifyBlocks, stripTitleMarkup } from './markdown-blocks.ts';
import { applyPlanningLine, DRAWER, extractKeywordAndPriority, KEYWORDS, PLANNING } from './org.ts';
import { measureIndent, OutlineBuilder } from './outline-builder.ts';

/** An entry in a table of contents. */
const ANCHOR_LINK = /^\s*\S+ \[[^\]]*\]\(#[^)]*\)\s*$/;
/** A lone HTML tag, Logseq's clock and internal properties, and Obsidian Kanban's marker for a completed lane. */
const IGNORED_LINE = /^\s*(<\/?\w[^<>]*>|CLOCK: .*|(id|collapsed|logseq\.[\w-]+):: .*|\*\*Complete\*\*|>)\s*$/;
/** A line of at least this length was wrapped if the next line starts in lower case. */
const MIN_WRAPPED_LENGTH = 60;

/** Whether `text` starts with a Logseq keyword such as "- TODO", which is equivalent to a checkbox. */
export function hasKeyword(text: string): boolean {
  return KEYWORDS.has(/^\s*[-*+] +([A-Z-]+) /.exec(text)?.[1] ?? '');
}

/** Each list item is a todo, with its heading as the category. `tables` has each table's entries, by first line. */
export function readMarkdown(
  allLines: Line[],
  tables: ReadonlyMap<number, Iterable<ReaderEntry>>,
  context: ReadContext,
): ReaderEntry[] {
  const lines = stripFrontMatterAndComments(allLines);
  checkRowCount(lines.filter(({ text }) => hasCheckbox(text)).length);
  const blocks = classifyBlocks(lines.filter(({ line }) => !tables.has(line)));
  const isTask = (text: string): boolean => hasCheckbox(text) || hasKeyword(text);
  const prose = lines.filter(({ line }) => !blocks.has(line)).map(({ text }) => text);
  // If the text has no lists or tables, each plain line is a todo.
  const [hasTasks, hasLists] = [prose.some(isTask), tables.size > 0 || prose.some(isListItem)];
  const outline = new OutlineBuilder();

  function addItem(line: Line, depth: number): void {
    const item = readListItem(line, context);
    const { extraFields = [], ...keywordFields } = hasKeyword(line.text)
      ? extractKeywordAndPriority(item.description)
      : {};
    const draft = outline.addDraft(
      stripTitleMarkup({ ...item, ...keywordFields, extraFields: [...extraFields, ...(item.extraFields ?? [])] }),
      depth,
      2,
    );
    if (hasTasks && !isTask(line.text))
      draft.warnings?.push({ cause: 'A line has no check box, but was made a todo', value: draft.description });
  }

  function addText(line: Line, depth: number, previousLine: Line | undefined, next = ''): void {
    const adjacentDraft = previousLine?.line === line.line - 1 ? outline.findParent() : undefined;
    const owner: Draft | undefined = adjacentDraft ?? outline.findParent(depth);
    const title = !outline.findParent(depth) && isListItem(next) ? readListTitle(line.text) : undefined;
    const isAfterLongLine = (previousLine?.text.trimEnd().length ?? 0) >= MIN_WRAPPED_LENGTH;
    const isWrapped =
      adjacentDraft?.line === previousLine?.line && isAfterLongLine && /^\s*\p{Ll}[^:]*$/u.test(line.text);
    if (title !== undefined) outline.addHeading(title);
    else if (owner && isWrapped) {
      Object.assign(owner, stripTitleMarkup({ ...owner, description: `${owner.description} ${line.text.trim()}` }));
    } else if (!owner || !PLANNING.test(line.text) || !applyPlanningLine(owner, line.text, context)) {
      // An unindented line directly below a list is treated as an item with a missing bullet.
      if (adjacentDraft && depth === 0 && !PLANNING.test(line.text)) addItem(line, depth);
      else outline.addNote(owner, line);
      if (!owner) outline.clearAncestors();
    }
  }

  for (const [index, line] of lines.entries()) {
    const { text } = line;
    const [block, table, depth] = [
      blocks.get(line.line),
      tables.get(line.line),
      measureIndent(text.replace(/^(> ?)+/, '')),
    ];
    if (table) {
      for (const entry of table) {
        outline.clearAncestors();
        if (isDraft(entry)) outline.addDraft(extractDoneMarker(entry), 0);
        else outline.entries.push(entry);
      }
      outline.clearAncestors();
    } else if (block?.kind === 'heading' && !(isListItem(text) && /^\s*(\S+\s+)?(\[|[A-Z]+ )/.test(text))) {
      outline.addHeading(block.title);
      const next = lines.slice(index + 1, index + 3).find((candidate) => blocks.get(candidate.line)?.kind !== 'markup');
      const nextBlock = blocks.get(next?.line ?? 0);
      // Some users write each todo as a heading, so warn of an empty one. A heading above subheadings is not empty.
      if (index + 1 === lines.length || (nextBlock?.kind === 'heading' && nextBlock.level <= block.level)) {
        outline.addWarning({ cause: 'A heading has nothing below it, and was left out', line: line.line, value: text });
      }
    } else if (block?.kind === 'code' || ANCHOR_LINK.test(text))
      outline.addNote(block && outline.findParent(depth), line);
    else if (block?.kind === 'markup' || IGNORED_LINE.test(text) || DRAWER.test(text)) continue;
    else if (isListItem(text) || !hasLists) addItem(line, depth);
    else addText(line, depth, lines[index - 1], lines[index + 1]?.text);
  }
  return outline.entries;
}

export function hasFrontMatter([first, second]: Line[]): boolean {
  return first?.text.trim() === '---' && /^[\w-]+:/.test(second?.text ?? '');
}

/** Removes the YAML front matter, and Obsidian's comments between %% delimiters. */
function stripFrontMatterAndComments(lines: Line[]): Line[] {
  const start = hasFrontMatter(lines)
    ? lines.findIndex(({ text }, index) => index > 0 && text.trim() === '---') + 1
    : 0;
  const last = lines.findLastIndex(({ text }) => text.trim() === '%%');
  let isComment = false;
  return lines.slice(start).filter(({ text }, index) => {
    const isCommentDelimiter = text.startsWith('%%') && start + index <= last && !/^%%.+%%\s*$/.test(text);
    isComment = isComment !== isCommentDelimiter;
    return !isComment && !text.startsWith('%%');
  });
}
