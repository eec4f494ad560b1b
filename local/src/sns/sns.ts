import { randomUUID } from 'node:crypto';
import type { Iam } from '../iam/iam.ts';
import type { Lambda } from '../lambda/lambda.ts';
import type { Activity } from '../lib/activity.ts';
import { AwsError } from '../lib/aws-error.ts';
import type { HttpResponse } from '../lib/http.ts';
import { matchesPattern } from '../lib/pattern.ts';
import type { Deployment, Spec } from '../program/deployment.ts';
import { type AwsCall, buildAwsXmlResponse, createUnsupportedError } from '../protocol/call.ts';
import type { Attributes } from '../sqs/queue.ts';
import type { Sqs } from '../sqs/sqs.ts';

const SERVICE = 'sns.amazonaws.com';
const MAX_BYTES = 256 * 1024;
const MAX_ENTRIES = 10;
const MAX_RAW_ATTRIBUTES = 10;

interface Notification {
  message: string;
  attributes: Attributes;
}

/** Emulates topics that deliver to queues and functions. SMS messages are captured instead of sent. */
export class Sns {
  readonly #sqs: Sqs;
  readonly #lambda: Lambda;
  readonly #iam: Iam;
  readonly #activity: Activity;
  #topics: string[] = [];
  #subscriptions: Spec<'sns/topicSubscription'>[] = [];

  constructor(sqs: Sqs, lambda: Lambda, iam: Iam, activity: Activity) {
    this.#lambda = lambda;
    this.#sqs = sqs;
    this.#iam = iam;
    this.#activity = activity;
  }

  apply(deployment: Deployment): void {
    this.#topics = deployment.getSpecs('sns/topic').map(({ arn }) => arn);
    this.#subscriptions = deployment.getSpecs('sns/topicSubscription').filter(({ protocol }) => protocol !== 'email');
  }

  readonly serve = async ({ principal, body }: AwsCall): Promise<HttpResponse> => {
    const form = new Map(new URLSearchParams(body.toString()));
    const [action, topic, phone] = [form.get('Action'), form.get('TopicArn') ?? '', form.get('PhoneNumber')];
    if (action !== 'Publish' && action !== 'PublishBatch') throw createUnsupportedError(`sns:${action}`);
    this.#iam.assertAccess(principal, 'sns:Publish', phone ?? topic);
    if (phone) {
      this.#activity.emit('message', { channel: 'sms', to: phone, text: form.get('Message') ?? '' });
      return buildAwsXmlResponse({ PublishResponse: { PublishResult: { MessageId: randomUUID() } } });
    }
    if (!this.#topics.includes(topic)) throw new AwsError('NotFound', 'Topic does not exist', 404);

    const prefixes = action === 'Publish' ? [''] : getMemberPrefixes(form, 'PublishBatchRequestEntries.member', 'Id');
    const entries = prefixes.map((prefix) => ({
      Id: form.get(`${prefix}Id`) ?? '',
      ...parseNotification(form, prefix),
    }));
    if (entries.length > MAX_ENTRIES)
      throw new AwsError('TooManyEntriesInBatchRequest', 'The batch has too many entries');
    if (entries.reduce((sum, entry) => sum + getNotificationSize(entry), 0) > MAX_BYTES)
      throw new AwsError('InvalidParameter', 'Message too long');
    const member = await Promise.all(
      entries.map(async (entry) => ({ Id: entry.Id, MessageId: await this.#publish(topic, entry) })),
    );
    return action === 'Publish'
      ? buildAwsXmlResponse({ PublishResponse: { PublishResult: member } })
      : buildAwsXmlResponse({ PublishBatchResponse: { PublishBatchResult: { Successful: { member }, Failed: '' } } });
  };

  async #publish(topic: string, { message, attributes }: Notification): Promise<string> {
    const MessageId = randomUUID();
    const values = Object.fromEntries(Object.entries(attributes).map(([name, { StringValue }]) => [name, StringValue]));
    for (const subscription of this.#subscriptions) {
      const { rawMessageDelivery: raw, filterPolicy = {}, endpoint, redrivePolicy } = subscription;
      if (subscription.topic !== topic || !matchesPattern(filterPolicy, values)) continue;
      if (raw && Object.keys(attributes).length > MAX_RAW_ATTRIBUTES) continue;
      const envelope = {
        Type: 'Notification',
        MessageId,
        TopicArn: topic,
        Message: message,
        Timestamp: new Date().toISOString(),
        MessageAttributes: Object.fromEntries(
          Object.entries(attributes).map(([name, attribute]) => [
            name,
            { Type: attribute.DataType, Value: attribute.StringValue },
          ]),
        ),
      };
      const delivery = raw ? { message, attributes } : { message: JSON.stringify(envelope), attributes: {} };
      // As on AWS, a delivery failure is not reported to the publisher, and a message that the dead-letter queue also
      // rejects is lost.
      const isDelivered =
        subscription.protocol === 'lambda'
          ? this.#invokeFunction(topic, endpoint, envelope)
          : await this.#sendToQueue(topic, endpoint, delivery);
      if (isDelivered) continue;
      if (redrivePolicy) await this.#sendToQueue(topic, redrivePolicy.deadLetterTargetArn, delivery);
    }
    return MessageId;
  }

  #invokeFunction(topic: string, functionArn: string, Sns: object): boolean {
    if (!this.#iam.checkServiceAccess(SERVICE, topic, 'lambda:InvokeFunction', functionArn)) return false;
    const event = JSON.stringify({ Records: [{ EventSource: 'aws:sns', EventVersion: '1.0', Sns }] });
    this.#lambda.invokeAsync(functionArn, event).catch(this.#activity.warn);
    return true;
  }

  async #sendToQueue(topic: string, queueArn: string, { message, attributes }: Notification): Promise<boolean> {
    const queue = this.#sqs.queues.get(queueArn);
    if (!queue || !this.#iam.checkServiceAccess(SERVICE, topic, 'sqs:SendMessage', queueArn)) return false;
    try {
      await queue.send(message, attributes);
      return true;
    } catch (error) {
      if (!(error instanceof AwsError)) throw error;
      this.#activity.warn(`${queue.spec.logicalName} refused a message from SNS: ${error.message}`);
      return false;
    }
  }
}

/** Returns the key prefix of each member of `list`. The query protocol numbers members from 1. */
function getMemberPrefixes(form: Map<string, string>, list: string, field: string): string[] {
  const prefixes: string[] = [];
  while (form.has(`${list}.${prefixes.length + 1}.${field}`)) prefixes.push(`${list}.${prefixes.length + 1}.`);
  return prefixes;
}

function parseNotification(form: Map<string, string>, prefix: string): Notification {
  const attributes = getMemberPrefixes(form, `${prefix}MessageAttributes.entry`, 'Name').map((entry) => [
    form.get(`${entry}Name`),
    { DataType: form.get(`${entry}Value.DataType`), StringValue: form.get(`${entry}Value.StringValue`) },
  ]);
  return { message: form.get(`${prefix}Message`) ?? '', attributes: Object.fromEntries(attributes) };
}

function getNotificationSize({ message, attributes }: Notification): number {
  const attributeTexts = Object.entries(attributes).map(
    ([name, { DataType, StringValue = '' }]) => name + DataType + StringValue,
  );
  return Buffer.byteLength(message + attributeTexts.join(''));
}
