import { randomUUID } from 'node:crypto';

/** Builds a command with a new id. `todoId` is `a` unless `fields` overrides it. */
export const buildCommand = (type, fields = {}) => ({ id: randomUUID(), type, todoId: 'a', ...fields });

export const buildAddCommand = (todo = {}, fields = {}) =>
  buildCommand('add', { todo: { description: 'Run', ...todo }, ...fields });

export async function submitCommands(user, ...commands) {
  return (await user.ok('POST', '/commands', { commands })).results;
}

/** Returns each result's outcome, or its problem code if the command was refused. */
export async function submitAndGetOutcomes(user, ...commands) {
  return (await submitCommands(user, ...commands)).map(({ outcome, problem }) => problem?.code ?? outcome);
}

/** Returns the todo of the last result. Throws unless the last command was applied. */
export async function submitAndGetTodo(user, ...commands) {
  const lastResult = (await submitCommands(user, ...commands)).at(-1);
  if (lastResult.outcome !== 'applied') throw new Error(`The command was not applied: ${JSON.stringify(lastResult)}`);
  return lastResult.todo;
}
