import type { Cloud } from '../cloud/cloud.ts';
import type {
  AccessActivity,
  Activity,
  InvocationActivity,
  MessageActivity,
  RequestActivity,
} from '../lib/activity.ts';
import type { Outputs } from '../lib/outputs-file.ts';
import type { Deployment } from '../program/deployment.ts';
import type { QueueDepth } from '../sqs/queue.ts';

const MAX_ENTRIES = 100;
const MAX_TEXT_LENGTH = 4000;

type TimestampedList<T> = (T & { at: number })[];

/** What the console shows. Lists are newest first. */
export interface ConsoleState {
  links: Record<string, string | undefined>;
  resources: { kind: string; name: string; inert: boolean }[];
  requests: TimestampedList<RequestActivity>;
  invocations: TimestampedList<InvocationActivity>;
  denials: TimestampedList<AccessActivity>;
  messages: TimestampedList<MessageActivity>;
  queues: (QueueDepth & { name: string })[];
  deadLetters: TimestampedList<{ queue: string; body: string }>;
  failedBatches: string[];
}

export type CurrentVersionGetter = () => { deployment: Deployment; outputs: Outputs };

/** Buffers the most recent activity, and returns a function that builds the current `ConsoleState`. */
export function trackConsoleState(
  cloud: Cloud,
  activity: Activity,
  getCurrentVersion: CurrentVersionGetter,
): () => Promise<ConsoleState> {
  const recent: Pick<ConsoleState, 'requests' | 'invocations' | 'denials' | 'messages'> = {
    requests: [],
    invocations: [],
    denials: [],
    messages: [],
  };
  function addEntry<T>(list: TimestampedList<T>, entry: T): void {
    if (list.unshift({ ...entry, at: Date.now() }) > MAX_ENTRIES) list.pop();
  }
  activity.on('request', (request) => addEntry(recent.requests, request));
  activity.on('message', (message) => addEntry(recent.messages, message));
  activity.on('access', (access) => access.allowed || addEntry(recent.denials, access));
  activity.on('invocation', (invocation) => {
    // The sweeper runs every few seconds, and its empty invocations would evict all other entries.
    if (invocation.function.endsWith('-sweeper') && invocation.logs.length === 0 && !invocation.error) return;
    addEntry(recent.invocations, {
      ...invocation,
      logs: invocation.logs.slice(0, 50).map((line) => line.slice(0, MAX_TEXT_LENGTH)),
    });
  });

  return async () => {
    const { deployment, outputs } = getCurrentVersion();
    const queues = [...cloud.sqs.queues.values()].sort((a, b) => a.spec.name.localeCompare(b.spec.name));
    const deadLetters = queues.flatMap(({ deadLetters: deadLetterQueue }) =>
      [...(deadLetterQueue?.messages().take(MAX_ENTRIES) ?? [])].map(({ body, sentAt }) => ({
        queue: deadLetterQueue?.spec.logicalName ?? '',
        body: body.slice(0, MAX_TEXT_LENGTH),
        at: sentAt,
      })),
    );
    return {
      ...recent,
      links: { App: outputs.clientUrl, 'API reference': `${outputs.apiUrl}/docs` },
      resources: deployment.resources
        .map(({ kind, logicalName, inert }) => ({ kind, name: logicalName, inert }))
        .sort((a, b) => `${a.kind} ${a.name}`.localeCompare(`${b.kind} ${b.name}`)),
      queues: queues.map((queue) => ({ name: queue.spec.logicalName, ...queue.getDepth() })),
      deadLetters,
      failedBatches: await cloud.s3.list(cloud.iam.operator, outputs.redrive.failedBatchBucket),
    };
  };
}
