import { globSync, readFileSync } from 'node:fs';
import { getCommandTodoId, Todo, UncheckedCommands } from '@todo-stack/shared-types';
import { applyCommand } from '@todo-stack/shared-types/rules';
import { createSearchMatcher, parseSearch } from '@todo-stack/shared-types/search';
import * as v from 'valibot';
import { parseCommands } from '../../handlers/src/features/commands/parse.ts';
import { parseText } from '../../handlers/src/formats/import/parse-file.ts';
import { ApiError } from '../../handlers/src/platform/api-error.ts';
import { collectIgnoredFields } from '../../handlers/src/platform/http/ignored.ts';
import { OPTIONS, parseQuickAddLine, readDocsTable } from '../../shared-types/test/quick-add-support.ts';

/** The fields of a caller that `parseCommands` reads, for a request to the list `home`. */
const CALLER = { partition: { listId: 'home' }, credential: {} };

const readTextFile = (file) => readFileSync(file, 'utf8');
const readFixture = (name) => readTextFile(new URL(`fixtures/${name}`, import.meta.url));

function isJson(text) {
  try {
    return JSON.parse(text) !== undefined;
  } catch {
    return false;
  }
}

function runSearch(q) {
  const { search } = parseSearch(q, OPTIONS);
  const todo = { description: 'Buy milk', priority: 'normal', done: false, dueDate: '2026-12-23', tags: ['errand'] };
  if (search) createSearchMatcher(search, OPTIONS)({ ...todo, listId: 'home', assignee: 'sam' });
}

/** Parses and applies the commands in `body` as the `commands` function does, but on todos in memory. */
function runCommandRequest(body) {
  const { success, output } = v.safeParse(UncheckedCommands, JSON.parse(body));
  const todos = new Map();
  for (const [index, { command }] of parseCommands(success ? output.commands : [], CALLER).entries()) {
    if (!command) continue;
    collectIgnoredFields(new Set(), output.commands[index], command);
    const id = getCommandTodoId(command);
    const result = applyCommand(todos.get(id), command, {
      ...OPTIONS,
      listId: 'home',
      isMember: (user) => user === 'sam',
    });
    if (result.outcome === 'applied') todos.set(id, result.todo && v.parse(v.looseObject(Todo.entries), result.todo));
  }
}

function createOutlineTarget(format, ...files) {
  function read(text) {
    try {
      parseText(Buffer.from(text), { ...OPTIONS, format });
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
    }
  }
  return { read, samples: files.flatMap((file) => readFixture(file).split('\n\n\n')), size: 16_000 };
}

/** `read` throws only on a bug. `size` is the number of characters that the scaling check adds to an input. */
export const TARGETS = {
  'quick-add': {
    read: (line) => parseQuickAddLine(line, { listId: 'home', dateOrder: [undefined, 'dmy', 'mdy'][line.length % 3] }),
    samples: globSync('shared-types/test/quick-add-corpus/*.txt')
      .flatMap((file) => readTextFile(file).split('\n'))
      .filter((line) => line && !line.startsWith('//'))
      .map((line) => line.replace(/ => .*|[[\]]/g, '')),
    // Far above the maximum title length, so that quadratic time is detectable.
    size: 16_000,
  },
  search: {
    read: runSearch,
    samples: ['Search', 'Refused'].flatMap((heading) => readDocsTable('search.md', heading).map(([q]) => q)),
    // The parser rejects a query of more than 500 characters.
    size: 440,
  },
  commands: {
    read: runCommandRequest,
    samples: JSON.parse(readFixture('commands.json')).map((commands) => JSON.stringify({ commands })),
    isWellFormed: isJson,
    size: 128_000,
  },
  org: createOutlineTarget('org', 'sample.org'),
  taskpaper: createOutlineTarget('taskpaper', 'sample.taskpaper'),
  markdown: createOutlineTarget('markdown', 'sample.md'),
  list: createOutlineTarget('list', 'sample.txt'),
  'any-outline': createOutlineTarget(undefined, 'sample.org', 'sample.taskpaper', 'sample.md', 'sample.txt'),
};
