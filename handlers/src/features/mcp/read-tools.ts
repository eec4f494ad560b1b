import { formatIsoDay, List, Member, TimeZone } from '@todo-stack/shared-types';
import { suggestSearch } from '@todo-stack/shared-types/search';
import * as v from 'valibot';
import { fillPage } from '../../platform/http/paging.ts';
import { toIsoString } from '../../platform/time.ts';
import { ListScope } from '../lists/list-scope.ts';
import { toListView } from '../lists/list-view.ts';
import { readUserNames } from '../lists/member-profiles.ts';
import { createSearchListing } from '../search/listing.ts';
import { resolveSearch } from '../search/routes.ts';
import { readUserSettings } from '../search/settings.ts';
import { TodoView, toTodoView } from './todo-view.ts';
import { defineTool, type ToolRegistrar } from './tool.ts';

/** A page ends once it exceeds this many characters, to limit its share of the model's context. */
const MAX_PAGE_CHARACTERS = 50_000;

const findTodosTool = defineTool('find_todos', {
  description:
    'Finds todos in all lists. All terms of `query` must hold: words, "a phrase", #list or #category, @tag, ' +
    '+me, +name or +nobody (assignee), p1 (high) to p3, due:today, due:overdue, due:none, due:<=friday, ' +
    'due:2027-01-27, due:"next week", due:january, deadline:, completed: and created: (as due:), by:me or by:name ' +
    '(who completed it), is:done, is:repeating, is:subtask. Also `or`, -term and brackets. ' +
    'Done todos need is:done, completed: or by:. No query gives all open ones. While there is a `cursor`, pass it back for more.',
  annotations: { title: 'Find todos', readOnlyHint: true },
  input: v.strictObject({
    query: v.optional(v.string()),
    limit: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(200)), 50),
    cursor: v.optional(v.string()),
  }),
  output: v.object({
    todos: v.array(TodoView),
    cursor: v.optional(v.string()),
    suggestedQuery: v.optional(
      v.pipe(v.string(), v.description('If nothing was found, the query that was probably meant.')),
    ),
  }),
  async run({ query = '', ...page }, { store: { table }, caller, request: { deadline } }) {
    const listing = createSearchListing(table, caller, await resolveSearch(table, caller, query));
    const todos: TodoView[] = [];
    let characterCount = 0;
    const cursor = await fillPage(
      listing,
      page,
      { owner: `${caller.userId} mcp ${listing.name}`, deadline },
      (todo) => {
        if (characterCount > MAX_PAGE_CHARACTERS) return false;
        const view = toTodoView(todo);
        todos.push(view);
        characterCount += JSON.stringify(view).length;
        return true;
      },
    );
    const isEmpty = todos.length === 0 && !cursor && !page.cursor;
    const suggestedQuery = isEmpty
      ? suggestSearch(query, { now: Date.now(), timeZone: caller.profile.timeZone })
      : undefined;
    return { todos, cursor, suggestedQuery };
  },
});

const listListsTool = defineTool('list_lists', {
  description:
    "Gives the shared lists and their members, the user's id and time zone, and the date and time there. " +
    'A todo with no listId is in the personal list.',
  annotations: { title: 'Lists and date', readOnlyHint: true },
  input: v.object({}),
  output: v.object({
    me: v.string(),
    timeZone: v.string(),
    today: v.string(),
    weekday: v.string(),
    time: v.string(),
    lists: v.array(
      v.object({
        ...List.entries,
        members: v.array(v.object({ ...v.omit(Member, ['disabled']).entries, name: v.optional(v.string()) })),
      }),
    ),
  }),
  async run(_input, { store: { table }, caller }) {
    const { userId } = caller;
    const [lists, { timeZone }] = await Promise.all([
      new ListScope(table, caller).readStoredLists(),
      readUserSettings(table, userId),
    ]);
    const names = await readUserNames(table, [...new Set(lists.flatMap(({ members }) => members.map(({ id }) => id)))]);
    const now = new TimeZone(timeZone).toWallClock(Date.now());
    return {
      me: userId,
      timeZone,
      today: formatIsoDay(now),
      weekday: new Date(now).toLocaleDateString('en', { weekday: 'long', timeZone: 'UTC' }),
      time: toIsoString(now).slice(11, 16),
      lists: lists.map((list) => ({
        ...toListView(list, userId),
        members: list.members.map(({ id, role }) => ({ id, role, name: names.get(id) })),
      })),
    };
  },
});

export const READ_TOOLS: ToolRegistrar[] = [findTodosTool, listListsTool];
