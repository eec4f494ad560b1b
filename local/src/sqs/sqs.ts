import { createHash } from 'node:crypto';
import * as v from 'valibot';
import type { Iam } from '../iam/iam.ts';
import { AwsError } from '../lib/aws-error.ts';
import type { HttpResponse } from '../lib/http.ts';
import type { Store } from '../lib/store.ts';
import type { Deployment } from '../program/deployment.ts';
import { type AwsCall, buildAwsJsonResponse, createUnsupportedError, parseCallInput } from '../protocol/call.ts';
import { Queue } from './queue.ts';

const SendMessageInput = v.object({
  MessageBody: v.string(),
  DelaySeconds: v.optional(v.number()),
  MessageAttributes: v.optional(v.record(v.string(), v.object({ DataType: v.string(), StringValue: v.string() }))),
});
const SendMessageBatchInput = v.object({
  Entries: v.pipe(v.array(v.object({ ...SendMessageInput.entries, Id: v.string() })), v.minLength(1), v.maxLength(10)),
});
const ReceiveMessageInput = v.object({
  MaxNumberOfMessages: v.optional(v.pipe(v.number(), v.maxValue(10)), 1),
  VisibilityTimeout: v.optional(v.number()),
});

export function computeMd5(text: string): string {
  return createHash('md5').update(text).digest('hex');
}

export class Sqs {
  /** By ARN. */
  readonly queues = new Map<string, Queue>();
  readonly #store: Store;
  readonly #iam: Iam;

  constructor(store: Store, iam: Iam) {
    this.#store = store;
    this.#iam = iam;
  }

  async apply(deployment: Deployment): Promise<void> {
    for (const spec of deployment.getSpecs('sqs/queue')) {
      const queue = this.queues.get(spec.arn) ?? (await Queue.open(this.#store, spec));
      this.queues.set(spec.arn, Object.assign(queue, { spec }));
    }
    for (const queue of this.queues.values()) {
      queue.deadLetters = this.queues.get(queue.spec.redrivePolicy?.deadLetterTargetArn ?? '');
    }
  }

  readonly serve = async (call: AwsCall): Promise<HttpResponse> => {
    const { QueueUrl } = parseCallInput(call, v.object({ QueueUrl: v.string() }));
    const queue = this.queues.values().find(({ spec }) => spec.url === QueueUrl);
    if (!queue) throw new AwsError('QueueDoesNotExist', 'The specified queue does not exist');
    // A batch needs the same permission as a single message.
    this.#iam.assertAccess(call.principal, `sqs:${call.operation.replace(/Batch$/, '')}`, queue.spec.arn);

    switch (call.operation) {
      case 'SendMessage':
        return buildAwsJsonResponse(await sendMessage(queue, parseCallInput(call, SendMessageInput)));
      case 'SendMessageBatch':
        return buildAwsJsonResponse(await sendMessageBatch(queue, parseCallInput(call, SendMessageBatchInput)));
      case 'ReceiveMessage': {
        const { MaxNumberOfMessages, VisibilityTimeout } = parseCallInput(call, ReceiveMessageInput);
        const Messages = (await queue.receive(MaxNumberOfMessages, VisibilityTimeout)).map(
          ({ id, body, attributes }) => ({
            MessageId: id,
            ReceiptHandle: id,
            Body: body,
            MD5OfBody: computeMd5(body),
            MessageAttributes: attributes,
          }),
        );
        return buildAwsJsonResponse(Messages.length > 0 ? { Messages } : {});
      }
      case 'DeleteMessage':
        await queue.delete(parseCallInput(call, v.object({ ReceiptHandle: v.string() })).ReceiptHandle);
        return buildAwsJsonResponse({});
      default:
        throw createUnsupportedError(`sqs:${call.operation}`);
    }
  };
}

async function sendMessage(queue: Queue, message: v.InferOutput<typeof SendMessageInput>): Promise<object> {
  const MessageId = await queue.send(message.MessageBody, message.MessageAttributes, message.DelaySeconds);
  return { MessageId, MD5OfMessageBody: computeMd5(message.MessageBody) };
}

async function sendMessageBatch(
  queue: Queue,
  { Entries }: v.InferOutput<typeof SendMessageBatchInput>,
): Promise<object> {
  const Successful: object[] = [];
  const Failed: object[] = [];
  for (const { Id, ...message } of Entries) {
    try {
      Successful.push({ Id, ...(await sendMessage(queue, message)) });
    } catch (error) {
      if (!(error instanceof AwsError)) throw error;
      Failed.push({ Id, Code: error.name, Message: error.message, SenderFault: true });
    }
  }
  return { Successful, Failed };
}
