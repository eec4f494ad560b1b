import type {
  Context,
  DynamoDBBatchResponse,
  DynamoDBRecord,
  DynamoDBStreamEvent,
  SQSBatchResponse,
  SQSEvent,
} from 'aws-lambda';
import * as v from 'valibot';
import { log, toErrorFields } from '../log.ts';

export type QueueHandler = (event: SQSEvent, context: Context) => Promise<SQSBatchResponse>;
export type StreamHandler = (event: DynamoDBStreamEvent) => Promise<DynamoDBBatchResponse>;

/** Handles a batch's messages concurrently and reports the failed ones, so that only those are redelivered. */
export function createQueueHandler<S extends v.GenericSchema>(
  schema: S,
  handle: (message: v.InferOutput<S>, deadline: number) => Promise<void>,
): QueueHandler {
  return async ({ Records }, context) => {
    const deadline = Date.now() + context.getRemainingTimeInMillis();
    const failures = await Promise.all(
      Records.map(async ({ messageId, body }) => {
        try {
          await handle(parseMessage(schema, body), deadline);
          return [];
        } catch (error) {
          log('error', 'message failed', { messageId, ...toErrorFields(error) });
          return [{ itemIdentifier: messageId }];
        }
      }),
    );
    return { batchItemFailures: failures.flat() };
  };
}

/** Replaces the parser's error, whose message would leak `body` into the log. */
function parseMessage<S extends v.GenericSchema>(schema: S, body: string): v.InferOutput<S> {
  try {
    return v.parse(schema, JSON.parse(body));
  } catch {
    throw new Error('The message body does not match the expected schema');
  }
}

/** Handles a batch's records concurrently and reports the failed ones. Lambda resumes from the earliest failure. */
export function createStreamHandler(handle: (record: DynamoDBRecord) => Promise<void>): StreamHandler {
  return async ({ Records }) => {
    const results = await Promise.allSettled(Records.map(handle));
    const batchItemFailures = results.flatMap((result, index) => {
      if (result.status === 'fulfilled') return [];
      const itemIdentifier = Records[index]?.dynamodb?.SequenceNumber ?? '';
      log('error', 'record failed', { sequenceNumber: itemIdentifier, ...toErrorFields(result.reason) });
      return [{ itemIdentifier }];
    });
    return { batchItemFailures };
  };
}
