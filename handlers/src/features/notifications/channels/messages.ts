import { GetSuppressedDestinationCommand, SESv2Client, SendEmailCommand } from '@aws-sdk/client-sesv2';
import { PublishCommand, SNSClient } from '@aws-sdk/client-sns';
import type { VariableValue } from '@todo-stack/shared-types';
import { classifyFailure, isOutcomeUnknown } from '../../../platform/aws/failures.ts';
import { buildSdkConfig, callSdk, type SendOptions } from '../../../platform/aws/sdk.ts';
import type { Table } from '../../../platform/table/table.ts';
import type { DeliverySender } from '../deliveries/courier.ts';
import { formatDeliveryText } from '../deliveries/message-text.ts';
import type { DeliveryOutcome } from '../deliveries/outcome.ts';
import { countMessage, revertMessageCount } from './daily-caps.ts';

type MessagingSettings = VariableValue<'MESSAGING'>;
type Transport = (address: string, text: { line: string; body: string }, options: SendOptions) => Promise<unknown>;

/** Shorter than the courier's lease, and long enough that a slow response is not treated as a lost one. */
const TIMEOUT_MS = 15_000;
const LOOKUP_TIMEOUT_MS = 2000;

const dropOnDisabledChannel: DeliverySender = async () => ({
  result: 'dropped',
  error: 'This channel has been switched off',
});

export function createEmailSender(table: Table, settings: MessagingSettings['email']): DeliverySender {
  if (!settings) return dropOnDisabledChannel;
  const ses = new SESv2Client(buildSdkConfig());
  const sendEmail = withDailyCaps(table, settings.dailyCap, (address, { line, body }, options) =>
    ses.send(
      new SendEmailCommand({
        FromEmailAddress: settings.from,
        Destination: { ToAddresses: [address] },
        Content: {
          Simple: { Subject: { Data: line, Charset: 'UTF-8' }, Body: { Text: { Data: body, Charset: 'UTF-8' } } },
        },
      }),
      options,
    ),
  );
  return async (subscription, delivery, recipient) =>
    (await isSuppressed(ses, subscription.address))
      ? {
          result: 'dropped',
          error: 'Mail to this address is blocked, since an earlier one bounced or was reported as spam',
        }
      : sendEmail(subscription, delivery, recipient);
}

/**
 * SES accepts a mail to an address on the account's suppression list, and discards it. The lookup fails for any other
 * address. It can also be throttled, which must not hold a mail back.
 */
function isSuppressed(ses: SESv2Client, EmailAddress: string): Promise<boolean> {
  const policy = { repeatable: true, deadline: Date.now() + LOOKUP_TIMEOUT_MS };
  return callSdk(policy, (options) => ses.send(new GetSuppressedDestinationCommand({ EmailAddress }), options)).then(
    () => true,
    () => false,
  );
}

export function createSmsSender(table: Table, settings: MessagingSettings['sms']): DeliverySender {
  if (!settings) return dropOnDisabledChannel;
  const sns = new SNSClient(buildSdkConfig());
  const MessageAttributes = {
    'AWS.SNS.SMS.SMSType': { DataType: 'String', StringValue: 'Transactional' },
    ...(settings.senderId && { 'AWS.SNS.SMS.SenderID': { DataType: 'String', StringValue: settings.senderId } }),
  };
  return withDailyCaps(table, settings.dailyCap, (PhoneNumber, { line }, options) =>
    sns.send(new PublishCommand({ PhoneNumber, Message: line, MessageAttributes }), options),
  );
}

/** Each attempt that may have sent something counts against the caps. */
function withDailyCaps(table: Table, dailyCap: number, transport: Transport): DeliverySender {
  return async (subscription, delivery, { timeZone }) => {
    const counterKeys = await countMessage(table, subscription, delivery, dailyCap);
    if (!counterKeys) return { result: 'dropped', error: 'The daily cap on messages is reached' };
    try {
      const policy = { repeatable: false, attemptMs: TIMEOUT_MS, deadline: Date.now() + TIMEOUT_MS };
      await callSdk(policy, (options) =>
        transport(subscription.address, formatDeliveryText(delivery, timeZone), options),
      );
      return { result: 'sent' };
    } catch (cause) {
      if (!isOutcomeUnknown(cause)) await revertMessageCount(table, counterKeys);
      return classifySendError(cause);
    }
  };
}

function classifySendError(cause: unknown): DeliveryOutcome {
  const failureKind = classifyFailure(cause);
  // No retry: unlike a webhook receiver, a mailbox or a phone cannot deduplicate messages.
  if (failureKind === 'unanswered')
    return { result: 'dropped', error: 'No answer came, so the message may have gone out' };
  // Only the error's name is kept: its message can hold the address, or an ARN.
  const error = `The message was not accepted (${cause instanceof Error ? cause.name : 'Error'})`;
  return { result: failureKind === 'refused' ? 'refused' : 'struggling', error };
}
