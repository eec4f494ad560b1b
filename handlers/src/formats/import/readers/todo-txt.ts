import { type Priority, type TimeZone, TODO_LIMITS } from '@todo-stack/shared-types';
import { checkRowCount } from '../text/errors.ts';
import { type Line, splitWords } from '../text/strings.ts';
import { extractDoneMarker } from '../values/checkboxes.ts';
import type { ReadContext } from '../values/context.ts';
import { readDate } from '../values/dates.ts';
import { type Draft, type ExtraField, type ReaderEntry, warnUnreadValue } from '../values/draft.ts';
import { readRepeatRule, warnUnsupportedRule } from '../values/repeats.ts';
import { toUtcTimestamp } from '../values/zones.ts';

/** The bullet and checkbox at the start of a line in a plain or Markdown list. */
const BULLET = /^(?:(?:[-*+•]|\d{1,5}[.)])\s+)?(?:\[([ xX]?)\](?:\s+|$))?/;

/** A longer line cannot fit in a todo, so it is not parsed. */
export const MAX_LINE_LENGTH = 2 * (TODO_LIMITS.description + TODO_LIMITS.notes);
const PRIORITY = /^\(([A-Z])\)$/;
const DATE = /^\d{4}-\d\d-\d\d$/;
const TAG = /^[+@]\p{L}/u;
/** A key:value pair. Does not match a URL, a Windows path or a time of day. */
const PAIR = /^([a-z][\w-]{0,29}):(?!\/\/|\\)(.+)$/i;

/** Matches a line with no letters, a table row, a setting, an HTML tag, or code. */
const NON_TODO_LINE =
  /^\P{L}*$|\t.*\t|\|.*\|| ?[;,]\S[^;,]*[;,]\S|^[\w.-]+ ?= ?\S|^<\/?\w.*>$|[{};]$|^(#|\/\/|\/\*)\s/u;

/** A todo.txt file, of which a plain list of lines is the simplest case. */
export function readTodoTxt(lines: Line[], context: ReadContext): Iterable<ReaderEntry> {
  checkRowCount(lines.length);
  const drafts = lines.map((line) => readTodoTxtLine(line, context));
  // In topydo, `p:1` is a subtask of `id:1`.
  const byId = new Map(drafts.map((draft) => [getPairValue(draft, 'id'), draft]));
  return drafts.map((draft) => {
    const id = getPairValue(draft, 'p');
    const parent = id ? byId.get(id) : undefined;
    return { ...draft, row: draft, parent, extraFields: draft.extraFields?.filter(([key]) => !parent || key !== 'p') };
  });
}

export function readTodoTxtLine({ line, text }: Line, context: ReadContext): Draft {
  const draft = parseTodoTxtSyntax(line, text.trim(), context.zone);
  const rule = getPairValue(draft, 'rec');
  const parsedRepeat = readRepeatRule(rule?.replace(/^\+/, '') ?? '', draft.dueDate, context);
  // A rule counts from the due date if it starts with "+", and otherwise from completion.
  const repeat =
    parsedRepeat && !rule?.startsWith('+') ? { ...parsedRepeat, from: 'completion' as const } : parsedRepeat;
  const isUnlikelyTodo = NON_TODO_LINE.test(draft.description.slice(0, 200));
  return {
    ...extractDoneMarker(draft),
    repeat,
    extraFields: draft.extraFields?.filter(([key]) => !repeat || key !== 'rec'),
    warnings: [
      ...(repeat ? [] : warnUnsupportedRule(rule, draft.dueDate)),
      ...warnUnreadValue('A date', getPairValue(draft, 'due')),
      ...(isUnlikelyTodo
        ? [{ cause: 'A line does not look like a todo, but was made one', value: draft.description }]
        : []),
    ],
  };
}

function getPairValue({ extraFields }: Draft, key: string): string | undefined {
  return extraFields?.find(([label]) => label.toLowerCase() === key)?.[1];
}

/** Parses todo.txt syntax, after any bullet and checkbox. Legacy ids depend on the result. */
export function parseTodoTxtSyntax(line: number, content: string, zone: TimeZone): Draft {
  if (content.length > MAX_LINE_LENGTH) return { line, description: content };
  const [bullet = '', box] = BULLET.exec(content) ?? [];
  const tokens = splitWords(content.slice(bullet.length));
  const consumeIf = (predicate: (word: string) => boolean): string | undefined =>
    tokens.length > 1 && predicate(tokens[0] ?? '') ? tokens.shift() : undefined;
  const consumeDate = (): string | undefined => consumeIf((word) => DATE.test(word) && readDate(word) !== undefined);
  const consumePriority = (): string | undefined => consumeIf((word) => PRIORITY.test(word))?.charAt(1);

  // After a checkbox, "x" is a done marker only if a date follows, so "[ ] x ray" has the title "x ray".
  const canHaveDoneMarker = box === undefined || DATE.test(tokens[1] ?? '');
  const hasDoneMarker = canHaveDoneMarker && consumeIf((word) => word === 'x') !== undefined;
  // Apps disagree on whether a done task's priority comes before or after the day it was done.
  const letterBefore = consumePriority();
  const completed = hasDoneMarker ? consumeDate() : undefined;
  const letter = letterBefore ?? consumePriority();
  const created = consumeDate();

  const body = parseBody(tokens);
  const priorityLetter = letter ?? body.letter;
  return {
    line,
    description: body.description,
    labels: body.labels,
    tags: body.tags,
    dueDate: body.dueDate,
    priority: priorityLetter === undefined ? undefined : toPriority(priorityLetter),
    done: hasDoneMarker || box?.toLowerCase() === 'x',
    createdAt: toUtcTimestamp(created, zone),
    completedAt: toUtcTimestamp(completed, zone),
    rawTimes: [undefined, created, completed],
    extraFields: [
      ['Priority', priorityLetter && priorityLetter > 'C' ? priorityLetter : undefined],
      ...body.extraFields,
    ],
  };
}

interface LineBody {
  description: string;
  labels: string[];
  tags: string[];
  dueDate?: string;
  letter?: string;
  extraFields: ExtraField[];
}

/** Tags and pairs at the end of a line are removed from the description. Those inside the sentence remain. */
function parseBody(tokens: string[]): LineBody {
  const lastWordIndex = Math.max(
    tokens.findLastIndex((word) => !TAG.test(word) && !PAIR.test(word)),
    0,
  );
  const sentence: string[] = [];
  const body: Omit<LineBody, 'description' | 'labels' | 'tags'> = { extraFields: [] };
  for (const [index, word] of tokens.entries()) {
    const [, key = '', value = ''] = PAIR.exec(word) ?? [];
    const dueDate = key.toLowerCase() === 'due' && !body.dueDate ? readDate(value) : undefined;
    if (dueDate) body.dueDate = dueDate;
    else if (key === 'pri' && /^[A-Z]$/.test(value)) body.letter = value;
    else if (index <= lastWordIndex) sentence.push(word);
    else if (key) body.extraFields.push([key, value]);
  }
  const filterTags = (prefix: string): string[] => tokens.filter((word) => word.startsWith(prefix) && TAG.test(word));
  const labels = [...filterTags('+'), ...filterTags('@')].map((tag) => tag.slice(1));
  // The first project is the category, and is not a tag.
  return { ...body, description: sentence.join(' '), labels, tags: labels.slice(filterTags('+').length > 0 ? 1 : 0) };
}

function toPriority(letter: string): Priority {
  return letter === 'A' ? 'high' : letter === 'B' ? 'normal' : 'low';
}
