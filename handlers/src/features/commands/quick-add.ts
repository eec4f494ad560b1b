import {
  type AddByText,
  canAccessAllLists,
  NewTodo,
  parseInstant,
  withDefaultReminder,
} from '@todo-stack/shared-types';
import {
  type NamedList,
  needsPersonalCategories,
  parseQuickAdd,
  type QuickAddResult,
} from '@todo-stack/shared-types/phrases';
import * as v from 'valibot';
import type { Caller } from '../../access/authorize-request.ts';
import { invalid } from '../../platform/api-error.ts';
import { awaitAll } from '../../platform/collections.ts';
import type { StoredList } from '../../platform/items/lists.ts';
import { getCategoriesKey } from '../../platform/items/records.ts';
import { getTodoRange } from '../../platform/items/todos.ts';
import { partitions } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { toListView } from '../lists/list-view.ts';
import { readNamedList } from '../lists/member-profiles.ts';
import { readUserLists } from '../lists/pointers.ts';
import { readUserSettings, type UserSettings } from '../search/settings.ts';
import type { CommandEntry, QuickAddEntry } from './parse.ts';
import { findPreviousTargetLists, recordTargetList, type TargetList } from './target-lists.ts';

// These patterns may have false positives, which cost a read and change no result.
const LIST_REFERENCE = /(?<![\p{L}\d])#\S/u;
const ASSIGNEE_REFERENCE = /(?<![\p{L}\d])\+[\p{L}"“]/u;
const OTHER_MEMBER_REFERENCE = /(?<![\p{L}\d])\+(?!me(?:\s|$))[\p{L}"“]/iu;
/** A numeric date may parse only with the user's `dateOrder`, and a time only in the user's time zone. */
const POSSIBLE_DATE = /\d/;

/** Converts each `add` with a `text` to one with a `list` and a `todo`, so that later steps handle one form. */
export async function resolveQuickAdds(
  table: Table,
  caller: Caller,
  entries: (CommandEntry | QuickAddEntry)[],
): Promise<CommandEntry[]> {
  const parser = new QuickAddParser(table, caller);
  const commandsWithListReference = entries.flatMap((entry) =>
    'line' in entry && LIST_REFERENCE.test(entry.line.text) ? entry.line : [],
  );
  const targetLists = await findPreviousTargetLists(table, caller, commandsWithListReference);
  const resolved: CommandEntry[] = [];
  const newTargets: { line: AddByText; listId: string }[] = [];
  for (const entry of entries) {
    if (!('line' in entry)) {
      resolved.push(entry);
      continue;
    }
    const { id, line } = entry;
    const parsed = await parser.parse(line);
    const { listId } = parsed;
    if (listId && listId !== (line.list ?? caller.partition.listId) && !targetLists.has(id))
      newTargets.push({ line, listId });
    resolved.push(toCommandEntry(line, parsed, targetLists.get(id)));
  }
  await awaitAll(newTargets.map(({ line, listId }) => recordTargetList(table, caller, line, listId)));
  return resolved;
}

function toCommandEntry(
  { text: _, ...add }: AddByText,
  { todo, listId }: QuickAddResult,
  targetList: TargetList | undefined,
): CommandEntry {
  const { id } = add;
  const result = v.safeParse(NewTodo, todo, { abortPipeEarly: true });
  if (result.success)
    return { id, command: { ...add, list: targetList ? targetList.listId : listId, todo: result.output } };
  const [issue] = result.issues;
  return { id, error: invalid({ text: `gives a ${issue.path?.[0].key} that ${issue.message}` }) };
}

async function readPersonalCategories(table: Table, userId: string): Promise<string[]> {
  const partition = partitions.personal(userId);
  const categories = new Set((await table.get(getCategoriesKey(partition)))?.categories?.map(({ name }) => name));
  for await (const todos of table.queryProjection(getTodoRange(partition), ['category'])) {
    for (const { category } of todos) if (category) categories.add(category);
  }
  return [...categories];
}

/** Parses one request's quick-add texts. Lists, settings and categories are read lazily, and cached. */
class QuickAddParser {
  readonly #table: Table;
  readonly #caller: Caller;
  readonly #listsWithMemberNames = new Map<string, NamedList>();
  #lists: StoredList[] | undefined;
  #settings: UserSettings | undefined;
  #personalCategories: string[] | undefined;

  constructor(table: Table, caller: Caller) {
    this.#table = table;
    this.#caller = caller;
  }

  /** The shared lists that the credential can read. */
  async lists(): Promise<StoredList[]> {
    const { credential, userId, list } = this.#caller;
    this.#lists ??= canAccessAllLists(credential) ? await readUserLists(this.#table, userId) : list ? [list] : [];
    return this.#lists;
  }

  async parse(line: AddByText): Promise<QuickAddResult> {
    const { text } = line;
    const { userId, credential, partition } = this.#caller;
    const lists = LIST_REFERENCE.test(text) || ASSIGNEE_REFERENCE.test(text) ? await this.lists() : [];
    const writableLists = lists.filter((list) => toListView(list, userId).role !== 'viewer');
    const context = { lists: writableLists, listId: line.list ?? partition.listId };
    if (canAccessAllLists(credential) && needsPersonalCategories(text, context)) {
      this.#personalCategories ??= await readPersonalCategories(this.#table, userId);
    }
    // The first pass determines which list's member names are needed, and whether the text has a date.
    const firstPass = this.#parseWithCachedData(line, writableLists);
    const list = OTHER_MEMBER_REFERENCE.test(text)
      ? writableLists.find(({ id }) => id === firstPass.listId)
      : undefined;
    if (list && !this.#listsWithMemberNames.has(list.id))
      this.#listsWithMemberNames.set(list.id, await readNamedList(this.#table, list));
    const mayHaveDate = firstPass.todo.dueDate !== undefined || POSSIBLE_DATE.test(text);
    if (mayHaveDate) this.#settings ??= await readUserSettings(this.#table, userId);
    return list || mayHaveDate ? this.#parseWithCachedData(line, writableLists) : firstPass;
  }

  #parseWithCachedData(line: AddByText, lists: StoredList[]): QuickAddResult {
    const { userId, partition, profile } = this.#caller;
    const parsed = parseQuickAdd(line.text, {
      // Unlike a completion's time, this has no lower bound: "tomorrow" means the day after it was typed.
      now: Math.min(Date.now(), parseInstant(line.at ?? undefined) ?? Date.now()),
      timeZone: (this.#settings ?? profile).timeZone,
      dateOrder: this.#settings?.dateOrder,
      me: userId,
      listId: line.list ?? partition.listId,
      lists: lists.map((list) => this.#listsWithMemberNames.get(list.id) ?? list),
      personalCategories: this.#personalCategories,
    });
    return this.#settings ? { ...parsed, todo: withDefaultReminder(parsed.todo, this.#settings) } : parsed;
  }
}
