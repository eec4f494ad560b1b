import { type CommandInput, hasScope, UncheckedCommands, type WriteResult } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { ApiError, createAccountDeletingError, toValidationError } from '../../platform/api-error.ts';
import { createUnavailableError } from '../../platform/http/reply.ts';
import { parseCommands } from '../commands/parse.ts';
import { runCommands } from '../commands/routes.ts';
import type { TodoStore } from '../todos/commit.ts';
import type { OwnHandlerContext } from './todos.ts';

/** The default deadline margin would take half of a custom handler's timeout. */
const MARGIN_MS = 1000;

/** Bundled only for handlers with `todos: 'write'`, since it would double the cold start time of the others. */
export async function send(
  store: TodoStore,
  context: OwnHandlerContext,
  inputs: CommandInput[],
): Promise<WriteResult[]> {
  if (inputs.length === 0) return [];
  const commands = inputs.map((command) => ({ ...command, id: command.id ?? context.nextId() }));
  const { issues } = v.safeParse(UncheckedCommands, { commands });
  if (issues) throw toValidationError(issues);
  const caller = await context.getCaller();
  if (!hasScope(caller.credential, 'todos:write')) {
    throw new ApiError('missing_scope', 'Changing todos needs the scope todos:write.');
  }
  if (caller.profile.deleting) throw createAccountDeletingError();
  const results = await runCommands(store, caller, parseCommands(commands, caller), {
    ...context,
    marginMs: MARGIN_MS,
  });
  if (results.some(({ outcome }) => outcome === 'unknown')) throw createUnavailableError();
  return results;
}
