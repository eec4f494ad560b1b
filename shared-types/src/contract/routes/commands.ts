import * as v from 'valibot';
import { Commands, WriteResults } from '../commands.ts';
import { pageFields, text } from '../fields.ts';
import { DeviceQuery } from '../sync.ts';
import { Todo } from '../todo.ts';
import { buildListResponses, type Route } from './route.ts';

const SearchQuery = v.object({
  q: v.optional(
    v.pipe(text(500), v.description('Such as `#home (p1 or due:<=friday) -@waiting`. Without it, all open todos.')),
  ),
  ...pageFields,
});

/** The routes of the `commands` function. Both parse natural-language dates, which needs a large parser. */
export const commandRoutes = {
  sendCommands: {
    method: 'POST',
    path: '/commands',
    summary: 'Add, edit, complete, reopen, skip, move or delete todos, each exactly once',
    function: 'commands',
    scope: 'todos:write',
    // Each command is checked for the role of editor, in its own list.
    role: 'viewer',
    query: DeviceQuery,
    body: Commands,
    answers: { 200: { description: 'What became of each command, in order.', schema: WriteResults } },
  },
  search: {
    method: 'GET',
    path: '/search',
    summary: 'Find todos, in all your lists or the one named',
    function: 'commands',
    scope: 'todos:read',
    role: 'viewer',
    query: SearchQuery,
    answers: buildListResponses(
      Todo,
      'Todos, list by list and in id order. A page may be short or empty, and still have a Link.',
    ),
  },
} as const satisfies Record<string, Route>;
