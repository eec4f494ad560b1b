import { SendMessageBatchCommand, type SQSClient } from '@aws-sdk/client-sqs';
import { createBatcher } from './batcher.ts';
import { callSdk } from './sdk.ts';

export type SendMessage = (message: unknown, delaySeconds?: number) => Promise<void>;

/** Sends are retried, so a message may be delivered twice. */
export function createQueueSender(sqs: SQSClient, QueueUrl: string): SendMessage {
  const send = createBatcher<{ MessageBody: string; DelaySeconds: number }>(async (entries) => {
    const Entries = entries.map((entry, index) => ({ ...entry, Id: String(index) }));
    const command = new SendMessageBatchCommand({ QueueUrl, Entries });
    const { Failed = [] } = await callSdk({ repeatable: true }, (options) => sqs.send(command, options));
    return Failed.map(({ Id }) => Number(Id));
  });
  return (message, DelaySeconds = 0) => {
    const MessageBody = JSON.stringify(message);
    return send({ MessageBody, DelaySeconds }, MessageBody.length);
  };
}
