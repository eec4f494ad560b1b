import { PublishBatchCommand, SNSClient } from '@aws-sdk/client-sns';
import type { TodoEvent } from '@todo-stack/shared-types';
import { createBatcher } from '../../platform/aws/batcher.ts';
import { buildSdkConfig, callSdk } from '../../platform/aws/sdk.ts';

export type PublishEvent = (event: TodoEvent) => Promise<void>;

export function createSnsPublisher(TopicArn: string): PublishEvent {
  const sns = new SNSClient(buildSdkConfig());
  const send = createBatcher<{ type: string; Message: string }>(async (entries) => {
    const PublishBatchRequestEntries = entries.map(({ type, Message }, index) => ({
      Id: String(index),
      Message,
      // For the filter policies of other consumers.
      MessageAttributes: { type: { DataType: 'String', StringValue: type } },
    }));
    const command = new PublishBatchCommand({ TopicArn, PublishBatchRequestEntries });
    // Consumers deduplicate events by `id`.
    const { Failed = [] } = await callSdk({ repeatable: true }, (options) => sns.send(command, options));
    return Failed.map(({ Id }) => Number(Id));
  });
  return (event) => {
    // SQS rejects U+FFFE and U+FFFF, and `JSON.stringify` does not escape them.
    const Message = JSON.stringify(event).replaceAll('\ufffe', '\\ufffe').replaceAll('\uffff', '\\uffff');
    return send({ type: event.type, Message }, Buffer.byteLength(Message));
  };
}
