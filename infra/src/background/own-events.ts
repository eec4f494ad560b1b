import type * as pulumi from '@pulumi/pulumi';
import type { OwnEventSettings, OwnSettings } from '@todo-stack/shared-types';
import { createOwnFunction } from '../common/own-function.ts';
import type { Scope } from '../common/scope.ts';
import type { RouteParts } from '../settings/args.ts';
import { validateEventSettings } from '../settings/validate.ts';
import { allowReceiveMessage, consumeQueue, createWorkQueue, subscribeQueue } from './queue.ts';
import type { QueueConsumer } from './replay.ts';

/** Creates a queue and a function for each entry of the `events` setting. */
export function createOwnEventConsumers(
  scope: Scope,
  parts: RouteParts,
  apiUrl: pulumi.Output<string>,
): QueueConsumer[] {
  return Object.entries(scope.settings.events ?? {}).map(([handlerName, args]) => {
    const key = `events.${handlerName}`;
    const declared = typeof args === 'function' ? validateEventSettings(args(parts), `${key}.`) : args;
    const name = `on-${handlerName}`;
    const workQueue = createWorkQueue(scope, name, declared.timeout);
    const handler = createOwnFunction(scope, parts, apiUrl, {
      name,
      key,
      declared,
      wrapper: 'own-events',
      settings: { name } satisfies Omit<OwnEventSettings, keyof OwnSettings>,
      grants: [allowReceiveMessage(workQueue)],
    });
    subscribeQueue(scope, parts.topic, workQueue, declared.types);
    consumeQueue(scope, workQueue, handler);
    return { workQueue, handler };
  });
}
