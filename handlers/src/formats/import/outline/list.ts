import { readTodoTxtLine } from '../readers/todo-txt.ts';
import { type ColumnRole, matchExactNames } from '../table/columns.ts';
import { type Line, toLookupKey } from '../text/strings.ts';
import { startsWithCheckbox } from '../values/checkboxes.ts';
import type { ReadContext } from '../values/context.ts';
import type { Draft, ReaderEntry } from '../values/draft.ts';
import { readInlineMetadata } from './inline-metadata.ts';
import { measureIndent, OutlineBuilder } from './outline-builder.ts';

/** An optional bullet, then an optional checkbox. "-" and "•" need no space before a letter. */
const ITEM = /^[\s>]*(?<bullet>(?:[-+*•◦▪–]|\d{1,5}[.)])\s+|[-•](?=\p{L}))?(?:\[(?<box>[ xX/>!?~-]?)\](?:\s+|$))?/u;
export const HORIZONTAL_RULE = /^\s*([-*_=] ?){3}[-*_=\s]*$/;
/** A hashtag is part of the sentence, so it also stays in the title. */
const HASH_TAG = /(?<!\S)#\p{L}[\p{L}\p{M}\d_/-]*/gu;
const FIELD_ROLES: ColumnRole[] = ['dueDate', 'priority', 'status', 'labels', 'createdAt'];
const CHECKBOX_STATES: Partial<Record<string, string>> = {
  '/': 'In progress',
  '>': 'Deferred',
  '-': 'Cancelled',
  '~': 'Cancelled',
};

export function hasCheckbox(text: string): boolean {
  return ITEM.exec(text)?.groups?.box !== undefined || startsWithCheckbox(text.trim());
}

export function isListItem(text: string): boolean {
  return (ITEM.exec(text)?.groups?.bullet !== undefined || hasCheckbox(text)) && !HORIZONTAL_RULE.test(text);
}

/** Some boards write a card as a heading or an item, with a list of its fields below it: "due: 2027-05-01". */
function isFieldLine(title: string): boolean {
  const [, name, isFlag] = /^([^:]{1,30}):[*\s]*(true$|false$)?/.exec(title.trimEnd()) ?? [];
  if (!name) return false;
  const roles = matchExactNames([toLookupKey(name)]);
  return isFlag !== undefined || FIELD_ROLES.some((role) => roles.has(role));
}

/** Reads one list item: a todo.txt line, plus a checkbox, inline metadata and hashtags. */
export function readListItem({ line, text }: Line, context: ReadContext): Draft {
  const { 0: prefix = '', groups: { box } = {} } = ITEM.exec(text) ?? {};
  const title = text.slice(prefix.length);
  const draft = readInlineMetadata(title, context, (rest) =>
    readTodoTxtLine({ line, text: box === undefined ? `- ${rest}` : `- [ ] ${rest}` }, context),
  );
  const state = CHECKBOX_STATES[box ?? ''];
  if (box === undefined && isFieldLine(title))
    draft.warnings?.push({
      cause: 'A line looks like a field of what stands above it, but was made a todo',
      value: title,
    });
  return {
    ...draft,
    done: draft.done || box?.toLowerCase() === 'x' || state === 'Cancelled',
    tags: [...(draft.tags ?? []), ...(title.match(HASH_TAG) ?? [])],
    extraFields: [...(draft.extraFields ?? []), ['Status', state]],
  };
}

/** Returns the category that a line such as "Garden:" gives to the list below it, or '' for "TODO:". */
export function readListTitle(text: string): string | undefined {
  const [, bold, plain] = /^\*\*([^*]{1,60}?):?\*\*:?$|^([^:]{1,40}):$/.exec(text.trim()) ?? [];
  const title = bold ?? plain;
  return title && (matchExactNames([toLookupKey(title)]).has('description') ? '' : title);
}

/**
 * Reads a plain list. Every line is a todo, and an indented line is a subtask, with two exceptions: a title above its
 * items is a category, and plain text indented below a bullet is a note.
 */
export function readPlainList(lines: Line[], context: ReadContext): ReaderEntry[] {
  const outline = new OutlineBuilder();
  const bulletedDrafts = new Set<Draft | undefined>();
  for (const [index, line] of lines.entries()) {
    const { text } = line;
    const [depth, next = ''] = [measureIndent(text), lines[index + 1]?.text];
    const parent = outline.findParent(depth - 1);
    const isPlainLine = !isListItem(text);
    const isAboveList =
      isPlainLine && !parent && (measureIndent(next) > depth || isListItem(next) || HORIZONTAL_RULE.test(next));
    const title = isAboveList
      ? (readListTitle(text) ??
        (HORIZONTAL_RULE.test(next) && lines[index + 1]?.line === line.line + 1 ? text.trim() : undefined))
      : undefined;
    if (title !== undefined) outline.addHeading(title, depth);
    else if (isPlainLine && bulletedDrafts.has(parent)) outline.addNote(parent, line);
    else if (!HORIZONTAL_RULE.test(text)) {
      const draft = outline.addDraft(readListItem(line, context), depth, 2);
      if (!isPlainLine) bulletedDrafts.add(draft);
      else if (bulletedDrafts.size > 0 || isListItem(next))
        draft.warnings?.push({ cause: 'A line has no bullet, but was made a todo', value: text.trim() });
    }
  }
  return outline.entries;
}
