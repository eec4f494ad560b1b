import { setTimeout as sleep } from 'node:timers/promises';
import { matchWrite } from '../support/faults.ts';

/** Returns runtime hooks that violate `guarantee`, to show that the soak test detects the violation. */
export function createViolationHooks(guarantee, random) {
  const cachedReads = new Map();
  const hooksByGuarantee = {
    /** A write is applied again after 50 ms, as by an unconditional retry after a lost response. */
    order: {
      async onCall(call, proceed) {
        const response = await proceed(call);
        if (matchWrite('TODO#', 'api')(call) && call.body.includes('"S":"LIST#') && random() < 0.2) {
          await sleep(50);
          return proceed(call);
        }
        return response;
      },
    },
    /** The api function reads each list's members once, as if it cached them. */
    removal: {
      onCall(call, proceed) {
        const isMembershipRead = call.operation === 'GetItem' && call.body.includes('"sk":{"S":"LIST"}');
        if (!isMembershipRead || call.principal.name !== 'todo-api') return proceed(call);
        const key = call.body.toString();
        if (!cachedReads.has(key)) cachedReads.set(key, proceed(call));
        return cachedReads.get(key);
      },
    },
    /** A command's write omits its idempotency key. */
    id: {
      onCall(call, proceed) {
        if (call.operation !== 'PutItem' || call.principal.name !== 'todo-commands') return proceed(call);
        const request = JSON.parse(call.body);
        const body = JSON.stringify({ ...request, Item: { ...request.Item, commands: undefined } });
        return proceed({ ...call, body: Buffer.from(body) });
      },
    },
    /** Change notifications are acknowledged, and dropped. */
    notification: {
      onCall: (call, proceed) => (call.service === 'execute-api' ? { status: 200, body: '' } : proceed(call)),
    },
    /** Changes stop reaching the logs that /sync reads. */
    sync: {
      onInvoke: (functionName, event, proceed) =>
        functionName === 'todo-changelog' ? { result: '{}' } : proceed(event),
    },
  };
  if (guarantee !== undefined && !Object.hasOwn(hooksByGuarantee, guarantee))
    throw new Error(`--break takes ${Object.keys(hooksByGuarantee).join(', ')}`);
  return hooksByGuarantee[guarantee];
}
