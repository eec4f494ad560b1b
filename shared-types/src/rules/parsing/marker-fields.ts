import { type Priority, TODO_LIMITS } from '../../contract/todo-fields.ts';
import { formatIsoDay } from '../../dates.ts';
import { parseDayText } from './date-text.ts';
import type { DateReference } from './grammar.ts';
import { type Marker, parseDueDateMarker, parsePriorityMarker, parseReminderMarker, scanMarkers } from './markers.ts';
import { createMemberFinder, type NamedList, normalizeName } from './names.ts';
import { findPhrases } from './phrase.ts';
import type { Span } from './span.ts';

const LIMITS = { tags: 20, tag: 50, reminders: 5, minutes: 40_320 };
/** The most words after a "#" that are tried as a list name with spaces. */
const MAX_LIST_NAME_WORDS = 4;

export type PartKind = 'when' | 'deadline' | 'list' | 'category' | 'tag' | 'assignee' | 'priority' | 'reminder';

/** The default list, and the lists, members and categories that markers can refer to. */
export interface MarkerParseContext {
  /** The user's id, for `+me`. */
  me?: string;
  /** The shared list to which the todo is added unless the line names another. */
  listId?: string;
  /** The shared lists that the user can write to. */
  lists: readonly NamedList[];
  /** The existing categories. Their spelling replaces the typed one. */
  categories?: readonly string[];
  /** The categories in the user's personal list. They take precedence over the name of any list but `listId`. */
  personalCategories?: readonly string[];
}

export interface MarkerFields {
  priority?: Priority;
  category?: string;
  tags?: string[];
  assignee?: string;
  dueDate?: string;
  deadline?: string;
  remindBefore?: number[];
}

export interface MarkerParseResult {
  listId?: string;
  fields: MarkerFields;
  parts: (Span & { kind: PartKind })[];
  warnings: (Span & { code: 'unknown_member' | 'ambiguous_name' | 'unknown_deadline' })[];
}

/** Sets each field once. An unusable marker, such as "#12" or a second category, stays in the title. */
export function parseMarkers(
  line: string,
  markers: readonly Marker[],
  context: MarkerParseContext,
  reference: DateReference,
): MarkerParseResult {
  const result: MarkerParseResult = { listId: context.listId, fields: {}, parts: [], warnings: [] };
  const filterBySign = (sign: string): Marker[] => markers.filter((marker) => marker.sign === sign);
  applyListAndCategory(line, filterBySign('#'), context, result);
  applyAssignee(filterBySign('+'), context, result);
  applyDeadline(filterBySign('{'), reference, result);
  for (const marker of markers) {
    const kind = applyFieldMarker(marker, line, result.fields, reference.now);
    if (kind) result.parts.push({ start: marker.start, end: marker.end, kind });
  }
  return result;
}

function applyListAndCategory(
  line: string,
  markers: Marker[],
  { lists, categories = [], personalCategories = [], listId }: MarkerParseContext,
  result: MarkerParseResult,
): void {
  if (markers.length === 0) return;
  const listKeys = indexLists(lists);
  const keyedCategories = personalCategories.map((name) => ({ id: name, key: normalizeName(name) }));
  const spellings = new Map(categories.toReversed().map((name) => [normalizeName(name), name]));
  let hasList = false;
  for (const marker of markers) {
    const { start, name, isQuoted } = marker;
    const { ids, end } = matchListName(marker, line, listKeys);
    // Another user can rename a list at any time, which must not redirect this user's private todos to it.
    const personal = selectsOtherList(ids, listId) ? matchListName(marker, line, keyedCategories) : undefined;
    if (personal?.ids.length) {
      if (result.fields.category) continue;
      result.fields.category = personal.ids[0];
      result.parts.push({ start, end: personal.end, kind: 'category' });
      continue;
    }
    const id = ids.length > 1 ? ids.find((candidateId) => candidateId === listId) : ids[0];
    if (ids.length > 1 && !id) result.warnings.push({ start, end, code: 'ambiguous_name' });
    if (id && !hasList) {
      [result.listId, hasList] = [id, true];
      result.parts.push({ start, end, kind: 'list' });
    }
    if (ids.length > 0 || result.fields.category) continue;
    const category = spellings.get(normalizeName(name)) ?? (isQuoted || /^\p{L}/u.test(name) ? name : '');
    if (!category || [...category].length > TODO_LIMITS.category) continue;
    result.fields.category = category;
    result.parts.push({ start, end, kind: 'category' });
  }
}

/** Whether `personalCategories` can affect how `line` is parsed, for a caller that has to fetch them. */
export function needsPersonalCategories(line: string, { lists, listId }: MarkerParseContext): boolean {
  const listKeys = indexLists(lists);
  return scanMarkers(line).markers.some(
    (marker) => marker.sign === '#' && selectsOtherList(matchListName(marker, line, listKeys).ids, listId),
  );
}

function selectsOtherList(matchedIds: string[], defaultListId: string | undefined): boolean {
  return matchedIds.length > 0 && !matchedIds.some((id) => id === defaultListId);
}

function indexLists(lists: readonly NamedList[]): { id: string; key: string }[] {
  return lists.map(({ id, name }) => ({ id, key: normalizeName(name) }));
}

/** Returns the ids of the lists with the longest name that matches `line` at `marker`, and the end of that name. */
function matchListName(
  marker: Marker,
  line: string,
  lists: { id: string; key: string }[],
): { ids: string[]; end: number } {
  let longestMatch: { ids: string[]; end: number } = { ids: [], end: marker.end };
  let [searchKey, end] = [normalizeName(marker.name), marker.end];
  for (let wordCount = 1; searchKey && wordCount <= MAX_LIST_NAME_WORDS; wordCount++) {
    const candidates = lists.filter(({ key }) => key.startsWith(searchKey));
    const ids = candidates.filter(({ key }) => key === searchKey).map(({ id }) => id);
    if (ids.length > 0) longestMatch = { ids, end };
    const nextWord = /^ [\p{L}\d&'’-]+(?=[.,;:!?)]*(?:\s|$))/u.exec(line.slice(end, end + 100))?.[0];
    if (!nextWord || marker.isQuoted || candidates.length === ids.length) break;
    [searchKey, end] = [`${searchKey}-${normalizeName(nextWord)}`, end + nextWord.length];
  }
  return longestMatch;
}

function applyAssignee(markers: Marker[], { lists, me }: MarkerParseContext, result: MarkerParseResult): void {
  const list = lists.find(({ id }) => id === result.listId);
  if (!list || markers.length === 0) return;
  const findMembers = createMemberFinder(list);
  for (const { start, end, name } of markers.filter((marker) => /^\p{L}/u.test(marker.name))) {
    const [id, secondId] = name.toLowerCase() === 'me' ? [me] : findMembers(name);
    if (id && !secondId) {
      result.fields.assignee = id;
      result.parts.push({ start, end, kind: 'assignee' });
      return;
    }
    result.warnings.push({ start, end, code: secondId ? 'ambiguous_name' : 'unknown_member' });
  }
}

/** Braces around text with no date in it, such as "{name}", get no warning. */
function applyDeadline(markers: Marker[], reference: DateReference, result: MarkerParseResult): void {
  for (const { start, end, name } of markers) {
    const day = parseDayText(name, reference);
    if (day !== undefined) {
      result.fields.deadline = formatIsoDay(day);
      result.parts.push({ start, end, kind: 'deadline' });
      return;
    }
    if (findPhrases(name, reference).length > 0) result.warnings.push({ start, end, code: 'unknown_deadline' });
  }
}

function applyFieldMarker(marker: Marker, line: string, fields: MarkerFields, now: number): PartKind | undefined {
  const priority = fields.priority ? undefined : parsePriorityMarker(marker, line, now);
  if (priority) {
    fields.priority = priority;
    return 'priority';
  }
  const minutes = parseReminderMarker(marker);
  if (minutes !== undefined) {
    const remindBefore = [...new Set([...(fields.remindBefore ?? []), minutes])];
    if (minutes > LIMITS.minutes || remindBefore.length > LIMITS.reminders) return undefined;
    fields.remindBefore = remindBefore;
    return 'reminder';
  }
  const dueDate = parseDueDateMarker(marker, now);
  if (dueDate) {
    if (fields.dueDate) return undefined;
    fields.dueDate = dueDate;
    return 'when';
  }
  return isTag(marker) && addTag(marker.name, fields) ? 'tag' : undefined;
}

/** "@5pm" and "@noon" are times. */
export function isTag({ sign, name, isQuoted }: Marker): boolean {
  return sign === '@' && (isQuoted ? name !== '' : /^(?!noon$|midnight$)\p{L}/iu.test(name));
}

function addTag(name: string, fields: MarkerFields): boolean {
  const tags = fields.tags ?? [];
  if (tags.some((tag) => tag.toLowerCase() === name.toLowerCase())) return true;
  if (tags.length === LIMITS.tags || [...name].length > LIMITS.tag) return false;
  fields.tags = [...tags, name];
  return true;
}
