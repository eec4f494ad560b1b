import { COMMAND_LIMITS, commandRoutes, UncheckedCommands, type WriteResult } from '@todo-stack/shared-types';
import type { Caller, Handlers } from '../../access/authorize-request.ts';
import { redactRecord, redactTodo } from '../../access/redact.ts';
import { collectIgnoredFields } from '../../platform/http/ignored.ts';
import { PAGE_MARGIN_MS } from '../../platform/http/paging.ts';
import { countReplyBytes, json, MAX_REPLY_BYTES, toProblem } from '../../platform/http/reply.ts';
import { type HttpExchange, parseRequestBody, parseRequestQuery } from '../../platform/http/request.ts';
import { log, toErrorFields } from '../../platform/log.ts';
import { computeDeviceOrigin } from '../live/origin.ts';
import type { TodoStore } from '../todos/commit.ts';
import { computeContentDigest } from './content-digest.ts';
import { type CommandEntry, parseCommands, type QuickAddEntry } from './parse.ts';
import { resolveQuickAdds } from './quick-add.ts';
import { scheduleCommands } from './schedule.ts';
import { type CommandOutcome, createCommandSession } from './session.ts';

/** Time reserved for the response, after the last table call. */
const RESPONSE_MARGIN_MS = 1000;
/** The size of the results of a maximal request, if all are `unknown`. */
const UNKNOWN_RESULTS_BYTES = 300 * COMMAND_LIMITS.count;

/** The deadline and id of the request or event that the commands run for. */
export interface CommandRunContext extends Pick<HttpExchange, 'deadline' | 'requestId'> {
  /** No command starts within this time of the deadline. */
  marginMs?: number;
}

function parseCommandInputs({ event, ignored }: HttpExchange): unknown[] {
  return parseRequestBody({ route: { body: UncheckedCommands }, event, ignored }).commands;
}

/** Returns how many requests `request` counts as against the plan's limits. */
export function countRequestUnits(request: HttpExchange): number {
  if (request.route !== commandRoutes.sendCommands) return 1;
  try {
    return Math.ceil(parseCommandInputs(request).length / COMMAND_LIMITS.perRequest);
  } catch {
    return 1;
  }
}

export function createCommandRoutes(store: TodoStore): Handlers<'sendCommands'> {
  return {
    async sendCommands(request, sender) {
      const caller = { ...sender, origin: computeDeviceOrigin(sender.userId, parseRequestQuery(request).device) };
      const inputs = parseCommandInputs(request);
      const parsedEntries = parseCommands(inputs, caller);
      Object.assign(request.logFields, { commands: parsedEntries.length });
      for (const [index, entry] of parsedEntries.entries()) {
        collectIgnoredFields(request.ignored, inputs[index], 'line' in entry ? entry.line : entry.command, [
          'commands',
          index,
        ]);
      }
      return json(200, { results: await runCommands(store, caller, parsedEntries, request) });
    },
  };
}

/** Runs `parsedEntries`, and returns one result for each. The calling code must check the scope `todos:write`. */
export async function runCommands(
  store: TodoStore,
  caller: Caller,
  parsedEntries: (CommandEntry | QuickAddEntry)[],
  context: CommandRunContext,
): Promise<WriteResult[]> {
  const table = store.table.withDeadline(context.deadline - RESPONSE_MARGIN_MS);
  const entries = await resolveQuickAdds(table, caller, parsedEntries).catch((error: unknown) => {
    log('error', 'command failed', { requestId: context.requestId, ...toErrorFields(error) });
  });
  if (!entries) return parsedEntries.map(({ id }) => ({ id, outcome: 'unknown' }));
  const commands = entries.flatMap(({ command }) => (command && !('kind' in command) ? command : []));
  const deadline = context.deadline - (context.marginMs ?? PAGE_MARGIN_MS);
  const session = await createCommandSession({ ...store, table }, caller, commands, deadline);
  const outcomes = await scheduleCommands(session, entries, parsedEntries.map(computeContentDigest));
  return buildResults(entries, outcomes, caller, context);
}

/** From the first result that is `unknown` or exceeds the size limit, all are `unknown`, so the client resends them. */
function buildResults(
  entries: CommandEntry[],
  outcomes: CommandOutcome[],
  { credential }: Caller,
  { requestId }: CommandRunContext,
): WriteResult[] {
  const results = outcomes.map(({ outcome, todo: storedTodo, record: storedRecord, error, isCreated }, index) => {
    const todo = storedTodo && (isCreated ? storedTodo : redactTodo(storedTodo, credential));
    const record = storedRecord && (isCreated ? storedRecord : redactRecord(storedRecord, credential));
    return { id: entries[index]?.id ?? null, outcome, todo, record, problem: error && toProblem(error, requestId) };
  });
  let remainingBytes = MAX_REPLY_BYTES - UNKNOWN_RESULTS_BYTES;
  let resendIndex = results.findIndex((result) => {
    remainingBytes -= countReplyBytes(JSON.stringify(result));
    return result.outcome === 'unknown' || remainingBytes < 0;
  });
  if (resendIndex < 0) return results;
  // A `needs` that names no command of its request counts as applied, so an unapplied dependency is resent too.
  for (let index = entries.length - 1; index >= resendIndex; index--) {
    const dependencyIndex = entries.findIndex(({ id }) => id === (entries[index]?.command?.needs ?? undefined));
    if (dependencyIndex >= 0 && results[dependencyIndex]?.outcome !== 'applied')
      resendIndex = Math.min(resendIndex, dependencyIndex);
  }
  return results.map((result, index) => (index < resendIndex ? result : { id: result.id, outcome: 'unknown' }));
}
