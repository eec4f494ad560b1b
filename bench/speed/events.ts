import { deepStrictEqual } from 'node:assert';
import { gunzipSync } from 'node:zlib';
import type { FunctionName } from '@todo-stack/shared-types';
import * as v from 'valibot';
import type { BenchStack } from '../support/stack.ts';

const GatewayEvent = v.looseObject({ headers: v.record(v.string(), v.string()) });
export type GatewayEvent = v.InferOutput<typeof GatewayEvent>;

/**
 * Captures the event that the gateway builds for `request`, without running the function `name`. The event disables
 * compression, which only our variant would spend time on.
 */
export async function captureEvent(
  stack: BenchStack,
  name: FunctionName,
  ...request: Parameters<BenchStack['send']>
): Promise<GatewayEvent> {
  let captured = '';
  stack.hooks.onInvoke = async (invokedName, event, proceed) => {
    if (invokedName === stack.getFunctionSpec(name).logicalName) captured = event;
    return invokedName === stack.getFunctionSpec('authorizer').logicalName
      ? proceed(event)
      : { result: '{"statusCode":204}' };
  };
  await stack.send(...request);
  stack.hooks.onInvoke = undefined;
  return withHeaders(v.parse(GatewayEvent, JSON.parse(captured)), { 'accept-encoding': 'identity' });
}

export function withHeaders(event: GatewayEvent, headers: Record<string, string>): GatewayEvent {
  return { ...event, headers: { ...event.headers, ...headers } };
}

const GatewayResponse = v.object({
  statusCode: v.number(),
  body: v.optional(v.string(), 'null'),
  isBase64Encoded: v.optional(v.boolean()),
});

/** Parses a response's JSON body. Asserts `expectedStatus`, since a fast error would look like a fast function. */
export function parseResponseBody(response: string | undefined, expectedStatus: number): unknown {
  const { statusCode, body, isBase64Encoded } = v.parse(GatewayResponse, JSON.parse(response ?? ''));
  deepStrictEqual(statusCode, expectedStatus, `Expected ${expectedStatus}, and got ${response?.slice(0, 500)}`);
  return JSON.parse(isBase64Encoded ? gunzipSync(Buffer.from(body, 'base64')).toString() : body);
}
