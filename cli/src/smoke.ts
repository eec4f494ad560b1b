import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { CHANGE_NOTIFICATION, Problem, Ticket, Todo, TodoEvent } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { WebSocket } from 'ws';
import { UserError } from '../../local/src/lib/errors.ts';
import { type ApiClient, createApiClient, parseApiResponse } from './api-client.ts';
import { parseArguments } from './options.ts';

/** The first event can be slow: a new event source mapping takes a while to start polling. */
const HISTORY_TIMEOUT_MS = 45_000;
const NOTIFICATION_TIMEOUT_MS = 20_000;

type Check = [title: string, run: () => Promise<unknown>];

export async function runSmokeCommand(args: string[]): Promise<void> {
  const { flags, operand: url } = parseArguments(args, { token: { type: 'string' } }, 'URL');
  const token = flags.token || process.env.TODO_STACK_TOKEN || undefined;
  const api = createApiClient(url, token);
  const id = `smoke-${randomUUID()}`;
  const checks = [...createAccessChecks(url, token), ...createTodoChecks(api, id)];
  try {
    // Each check depends on the previous ones, so the first failure ends the run.
    for (const [title, check] of checks) {
      const startedAt = performance.now();
      await check().catch((error: unknown) => {
        throw error instanceof UserError ? new UserError(`FAIL ${title}: ${error.message}`) : error;
      });
      console.log(`ok   ${title} (${Math.round(performance.now() - startedAt)} ms)`);
    }
  } finally {
    for (const path of [`/todos/${id}`, `/trash/${id}`]) await api('DELETE', path).catch(() => {});
  }
  console.log(`All ${checks.length} checks passed.`);
}

function createAccessChecks(url: string, token: string | undefined): Check[] {
  const anonymousApi = createApiClient(url, undefined);
  const publicRoutesCheck: Check = [
    'health and OpenAPI',
    async () => {
      parseApiResponse(await anonymousApi('GET', '/health'), 200, v.object({ status: v.literal('ok') }));
      parseApiResponse(await anonymousApi('GET', '/openapi.json'), 200, v.object({ openapi: v.string() }));
      if (!token && (await anonymousApi('GET', '/todos?limit=1')).status === 401) {
        throw new UserError('This stack needs a token. Give one with --token or TODO_STACK_TOKEN.');
      }
    },
  ];
  const authenticationCheck: Check = [
    'missing and invalid credentials are refused',
    async () => {
      parseApiResponse(await anonymousApi('GET', '/todos?limit=1'), 401, v.unknown());
      parseApiResponse(await createApiClient(url, 'tdk_invalid')('GET', '/todos?limit=1'), 403, v.unknown());
    },
  ];
  return token ? [publicRoutesCheck, authenticationCheck] : [publicRoutesCheck];
}

function createTodoChecks(api: ApiClient, id: string): Check[] {
  const path = `/todos/${id}`;
  const description = 'Smoke test ✓';
  const buildJsonRequest = (value: object, headers?: Record<string, string>): Parameters<ApiClient>[2] => ({
    body: JSON.stringify(value),
    headers,
  });
  return [
    [
      'save, read and list',
      async () => {
        parseApiResponse(
          await api('POST', '/todos', buildJsonRequest({ id, description, priority: 'low', category: id })),
          204,
          v.unknown(),
        );
        const savedTodoSchema = v.object({ ...Todo.entries, description: v.literal(description) });
        parseApiResponse(await api('GET', path), 200, savedTodoSchema);
        parseApiResponse(await api('GET', `/todos?category=${id}`), 200, v.strictTuple([savedTodoSchema]));
      },
    ],
    [
      'validation and conditional writes',
      async () => {
        const requiredFieldProblemSchema = v.object({
          ...Problem.entries,
          fieldErrors: v.object({ description: v.literal('required') }),
        });
        parseApiResponse(
          await api('POST', '/todos', buildJsonRequest({ id, priority: 'low' })),
          422,
          requiredFieldProblemSchema,
        );
        const ifMatch = { 'if-match': (await api('GET', path)).headers.get('etag') ?? '' };
        parseApiResponse(
          await api('PATCH', path, buildJsonRequest({ priority: 'high' }, ifMatch)),
          200,
          v.object({ priority: v.literal('high') }),
        );
        parseApiResponse(await api('PATCH', path, buildJsonRequest({ priority: 'normal' }, ifMatch)), 412, Problem);
      },
    ],
    [
      'changes reach the history',
      async () => {
        const deadline = Date.now() + HISTORY_TIMEOUT_MS;
        while (parseApiResponse(await api('GET', `/history?todo=${id}`), 200, v.array(TodoEvent)).length < 2) {
          if (Date.now() > deadline)
            throw new UserError(
              'They did not arrive. A new stack can need a few minutes. Otherwise see the logs of relay and history.',
            );
          await sleep(500);
        }
      },
    ],
    ['a change notifies a socket, unless live changes are off', () => checkChangeNotification(api, path)],
    [
      'delete',
      async () => {
        parseApiResponse(await api('DELETE', path), 204, v.unknown());
        parseApiResponse(await api('GET', path), 404, Problem);
      },
    ],
  ];
}

async function checkChangeNotification(api: ApiClient, path: string): Promise<void> {
  const response = await api('POST', '/sync/ticket');
  if (response.status === 403)
    return void parseApiResponse(response, 403, v.object({ code: v.literal('not_available') }));
  const socket = new WebSocket(parseApiResponse(response, 201, Ticket).url);
  // Terminating a socket that is still connecting also emits `error`.
  socket.on('error', () => {});
  const signal = AbortSignal.timeout(NOTIFICATION_TIMEOUT_MS);
  const waitForEvent = (type: string, failureMessage: string): Promise<unknown[]> =>
    once(socket, type, { signal }).catch(() => Promise.reject(new UserError(failureMessage)));
  try {
    await waitForEvent('open', 'The socket did not open. See the log of connect.');
    // The app sends this keepalive. An unexpected reply to it would arrive before the change notification.
    socket.send('ping');
    const [[message]] = await Promise.all([
      waitForEvent('message', 'No change notification arrived. See the log of changelog.'),
      api('PATCH', path, { body: JSON.stringify({ priority: 'low' }) }),
    ]);
    if (String(message) !== CHANGE_NOTIFICATION) throw new UserError('The socket got something else.');
  } finally {
    socket.terminate();
  }
}
