import { DeleteMessageCommand, type Message, ReceiveMessageCommand, type SQSClient } from '@aws-sdk/client-sqs';
import { REPLAYER_ALARM_MESSAGES } from '@todo-stack/shared-types';
import { callSdk } from '../../platform/aws/sdk.ts';
import { log } from '../../platform/log.ts';
import { toIsoString } from '../../platform/time.ts';
import type { FailedBatchStore } from './failed-batch-store.ts';
import type { FailureRecord } from './failure-record.ts';

/** A short poll asks only some of SQS's servers, and can miss the few messages of a dead-letter queue. */
const WAIT_SECONDS = 1;
const RETRY_POLICY = { repeatable: true, attemptMs: 8000 };

export interface DeadLetterQueue {
  name: string;
  url: string;
  /** Null if its messages only name jobs, which the sweeper dispatches again from the table. */
  consumerName: string | null;
}

/** Moves a queue's dead letters to `store`, since SQS deletes a message after 14 days. Stops at `deadline`. */
export async function drainDeadLetters(
  sqs: SQSClient,
  store: FailedBatchStore,
  { name, url: QueueUrl, consumerName }: DeadLetterQueue,
  deadline: number,
): Promise<void> {
  const receiveCommand = new ReceiveMessageCommand({
    QueueUrl,
    MaxNumberOfMessages: 10,
    WaitTimeSeconds: WAIT_SECONDS,
  });

  // One object for each message, so that a poison message makes no other run twice.
  async function moveMessage(message: Message): Promise<void> {
    if (consumerName) {
      const record = toFailureRecord(message, consumerName);
      await store.add({ source: name, dueAt: 0, attemptCount: 0 }, JSON.stringify(record));
    }
    const deleteCommand = new DeleteMessageCommand({ QueueUrl, ReceiptHandle: message.ReceiptHandle });
    await callSdk(RETRY_POLICY, (options) => sqs.send(deleteCommand, options));
  }

  while (Date.now() < deadline) {
    const { Messages = [] } = await callSdk(RETRY_POLICY, (options) => sqs.send(receiveCommand, options));
    if (Messages.length === 0) return;
    // The other queues' messages are logged when they are found in `store`.
    if (!consumerName) log('warn', REPLAYER_ALARM_MESSAGES['set-aside'], { source: name, count: Messages.length });
    await Promise.all(Messages.map(moveMessage));
  }
}

function toFailureRecord({ MessageId, Body }: Message, consumerName: string): FailureRecord {
  return {
    timestamp: toIsoString(Date.now()),
    requestContext: { functionArn: consumerName },
    payload: JSON.stringify({ Records: [{ messageId: MessageId, body: Body }] }),
  };
}
