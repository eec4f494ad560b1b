import {
  COMMAND_LIMITS,
  type CommandInput,
  getQualifiedTodoId,
  Todo,
  type WriteResult,
  WriteResults,
} from '@todo-stack/shared-types';
import { suggestSearch } from '@todo-stack/shared-types/search';
import { v7 as uuidv7 } from 'uuid';
import * as v from 'valibot';
import { getErrorCode, UserError } from '../../local/src/lib/errors.ts';
import { formatTerminalSafeJson, sanitizeForTerminal } from '../../local/src/lib/terminal-text.ts';
import { type ApiClient, fetchAllPages, parseApiResponse } from './api-client.ts';
import { CONNECTION_FLAGS, connectToStack } from './connect.ts';
import { createMissingOperandError, parseVariadicArguments } from './options.ts';
import { printTodos } from './todo-table.ts';

const FLAGS = { ...CONNECTION_FLAGS, json: { type: 'boolean' } } as const;
const MAX_ATTEMPTS = 3;
/** A shorter id suffix could match a todo by accident. */
const MIN_ID_SUFFIX_LENGTH = 4;
/** The exit code when the request succeeded but the API rejected a command. */
const REJECTED_EXIT_CODE = 2;

// `find | head` closes the pipe early, which is not an error.
process.stdout.on('error', (error) => process.exit(getErrorCode(error) === 'EPIPE' ? process.exitCode : 1));

export async function runAddCommand(args: string[]): Promise<void> {
  const { flags, words } = parseVariadicArguments(args, FLAGS);
  if (words.length === 0) throw createMissingOperandError('TEXT');
  const api = await connectToStack(flags);
  const results = await sendCommands(api, flags.list, [{ type: 'add', text: words.join(' ') }]);
  await printResults(api, results, ['Not added'], flags.json);
}

export async function runFindCommand(args: string[]): Promise<void> {
  const { flags, words } = parseVariadicArguments(args, FLAGS);
  const api = await connectToStack(flags);
  const q = words.join(' ');
  const todos = await searchTodos(api, flags.list, q);
  if (flags.json) console.log(formatTerminalSafeJson(todos));
  else if (todos.length === 0) console.error(formatEmptyResult(q));
  else
    await printTodos(
      api,
      todos.toSorted((a, b) => (a.dueDate ?? 'never').localeCompare(b.dueDate ?? 'never')),
    );
}

function formatEmptyResult(q: string): string {
  const suggestion = suggestSearch(q, { now: Date.now(), timeZone: 'UTC' });
  return suggestion ? `No todos found. Did you mean: ${sanitizeForTerminal(suggestion)}` : 'No todos found.';
}

export async function runDoneCommand(args: string[]): Promise<void> {
  const { flags, words } = parseVariadicArguments(args, FLAGS);
  const ids = [...new Set(words)];
  if (ids.length === 0) throw createMissingOperandError('ID');
  if (ids.length > COMMAND_LIMITS.count) throw new UserError(`Give at most ${COMMAND_LIMITS.count} ids at a time.`);
  const api = await connectToStack(flags);
  const results = await sendCommands(
    api,
    flags.list,
    ids.map((todoId) => ({ type: 'complete', todoId })),
  );
  // An id that was not found is matched as an id suffix against the search results, which can span all lists.
  let allTodos: Todo[] | undefined;
  for (const [index, id] of ids.entries()) {
    const result = results[index];
    if (result?.problem?.code !== 'not_found') continue;
    allTodos ??= await searchTodos(api, flags.list, 'is:open or is:done').catch(() => []);
    const [todo, ...others] = findTodosByIdSuffix(allTodos, id);
    if (others.length > 0) result.problem.detail = 'Several todos have such an id. Give more of it, or --list.';
    if (!todo || others.length > 0) continue;
    // Two arguments that match the same repeating todo must not complete two occurrences.
    const previousResult = results.find(
      (candidate) => candidate.todo && getQualifiedTodoId(candidate.todo) === getQualifiedTodoId(todo),
    );
    const command = { type: 'complete', todoId: todo.id, dueDate: todo.dueDate } as const;
    results.splice(index, 1, ...(previousResult ? [previousResult] : await sendCommands(api, todo.listId, [command])));
  }
  await printResults(api, results, ids, flags.json);
}

function findTodosByIdSuffix(todos: Todo[], idSuffix: string): Todo[] {
  const exactMatches = todos.filter(({ id }) => id === idSuffix);
  return exactMatches.length > 0 || idSuffix.length < MIN_ID_SUFFIX_LENGTH
    ? exactMatches
    : todos.filter(({ id }) => id.endsWith(idSuffix));
}

function searchTodos(api: ApiClient, list: string | undefined, q: string): Promise<Todo[]> {
  // `looseObject` keeps unknown fields, so that --json includes those of a newer server.
  return fetchAllPages(api, '/search', { q, list: list ?? '' }, v.looseObject(Todo.entries));
}

/** Commands are idempotent, so the whole request is retried while any outcome is `unknown`. */
async function sendCommands(api: ApiClient, list: string | undefined, inputs: CommandInput[]): Promise<WriteResult[]> {
  const body = JSON.stringify({ commands: inputs.map((command) => ({ id: uuidv7(), ...command })) });
  const request = { body, headers: { 'content-type': 'application/json' } };
  for (let attempt = 1; ; attempt++) {
    const { results } = parseApiResponse(
      await api('POST', `/commands?${new URLSearchParams({ list: list ?? '' })}`, request),
      200,
      WriteResults,
    );
    if (attempt === MAX_ATTEMPTS || results.every(({ outcome }) => outcome !== 'unknown')) return results;
  }
}

async function printResults(api: ApiClient, results: WriteResult[], labels: string[], json = false): Promise<void> {
  const todos = results.flatMap(({ todo, problem }) => (todo && !problem ? todo : []));
  if (json) console.log(formatTerminalSafeJson(results));
  else if (todos.every((todo) => v.is(Todo, todo))) {
    if (todos.length > 0) await printTodos(api, [...new Set(todos)]);
  } else {
    // A key without `todos:read` gets only each todo's `id` and `version`.
    for (const { id } of todos) console.log(sanitizeForTerminal(id));
  }
  for (const [index, { outcome, problem }] of results.entries()) {
    if (problem) console.error(sanitizeForTerminal(`${labels[index]}: ${problem.detail}`));
    else if (outcome === 'unknown')
      console.error('The API could not tell what became of a todo. Look with: todo-stack find');
  }
  if (results.some(({ outcome }) => outcome === 'unknown')) process.exitCode = 1;
  else if (results.some(({ problem }) => problem)) process.exitCode = REJECTED_EXIT_CODE;
}
