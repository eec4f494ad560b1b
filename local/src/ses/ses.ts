import { randomUUID } from 'node:crypto';
import * as v from 'valibot';
import type { Iam } from '../iam/iam.ts';
import type { Activity } from '../lib/activity.ts';
import { AwsError } from '../lib/aws-error.ts';
import { ACCOUNT } from '../program/provider.ts';
import {
  type AwsCall,
  buildAwsJsonResponse,
  createUnsupportedError,
  parseCallInput,
  type ServiceHandler,
} from '../protocol/call.ts';

const SUPPRESSION_PATH = '/v2/email/suppression/addresses';

const Content = v.object({ Data: v.string() });
const Email = v.object({
  FromEmailAddress: v.string(),
  Destination: v.object({ ToAddresses: v.array(v.string()) }),
  Content: v.object({ Simple: v.object({ Subject: Content, Body: v.object({ Text: Content }) }) }),
});
const Suppression = v.object({ EmailAddress: v.string(), Reason: v.picklist(['BOUNCE', 'COMPLAINT']) });

/** Captures plain-text mail. As on AWS, mail to an address on the suppression list is accepted and discarded. */
export function createSesHandler(region: string, iam: Iam, activity: Activity): ServiceHandler {
  const suppressionReasons = new Map<string, string>();

  function sendEmail(call: AwsCall): object {
    const { FromEmailAddress: from, Destination, Content: content } = parseCallInput(call, Email);
    iam.assertAccess(call.principal, 'ses:SendEmail', `arn:aws:ses:${region}:${ACCOUNT}:identity/${from}`, {
      'ses:FromAddress': from,
    });
    const { Subject, Body } = content.Simple;
    for (const to of Destination.ToAddresses.filter((address) => !suppressionReasons.has(address))) {
      activity.emit('message', { channel: 'email', to, subject: Subject.Data, text: Body.Text.Data });
    }
    return { MessageId: randomUUID() };
  }

  function putSuppressedDestination(call: AwsCall): object {
    iam.assertAccess(call.principal, 'ses:PutSuppressedDestination', '*');
    const { EmailAddress, Reason } = parseCallInput(call, Suppression);
    suppressionReasons.set(EmailAddress, Reason);
    return {};
  }

  function getSuppressedDestination({ principal, url }: AwsCall): object {
    iam.assertAccess(principal, 'ses:GetSuppressedDestination', '*');
    const EmailAddress = decodeURIComponent(url.pathname.slice(SUPPRESSION_PATH.length + 1));
    const Reason = suppressionReasons.get(EmailAddress);
    if (!Reason) throw new AwsError('NotFoundException', 'The address is not on the suppression list.', 404);
    return { SuppressedDestination: { EmailAddress, Reason } };
  }

  return async (call) => {
    const route = `${call.method} ${call.url.pathname}`;
    if (route === 'POST /v2/email/outbound-emails') return buildAwsJsonResponse(sendEmail(call));
    if (route === `PUT ${SUPPRESSION_PATH}`) return buildAwsJsonResponse(putSuppressedDestination(call));
    if (route.startsWith(`GET ${SUPPRESSION_PATH}/`)) return buildAwsJsonResponse(getSuppressedDestination(call));
    throw createUnsupportedError(`${route} of SES`);
  };
}
