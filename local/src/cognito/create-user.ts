import { randomBytes } from 'node:crypto';
import * as v from 'valibot';
import type { Activity } from '../lib/activity.ts';
import { AwsError } from '../lib/aws-error.ts';
import type { Spec } from '../program/deployment.ts';
import { type AwsCall, parseCallInput } from '../protocol/call.ts';
import { deriveSubject } from './tokens.ts';
import type { PoolUser, PoolUsers } from './users.ts';

const CreateUserInput = v.object({
  Username: v.pipe(v.string(), v.maxLength(128)),
  TemporaryPassword: v.optional(v.string()),
  MessageAction: v.optional(v.picklist(['RESEND', 'SUPPRESS'])),
  DesiredDeliveryMediums: v.optional(v.array(v.picklist(['EMAIL', 'SMS'])), ['SMS']),
});

/** Implements AdminCreateUser for a pool whose user names are addresses. The invitation is captured. */
export async function createUser(
  users: PoolUsers,
  activity: Activity,
  pool: Spec<'cognito/userPool'>,
  call: AwsCall,
): Promise<PoolUser> {
  const { Username, TemporaryPassword, MessageAction, DesiredDeliveryMediums } = parseCallInput(call, CreateUserInput);
  if (!/^[^\s@]+@[^\s@]+$/.test(Username))
    throw new AwsError('InvalidParameterException', 'Username should be an email.');
  if (TemporaryPassword !== undefined) assertValidPassword(pool, TemporaryPassword);
  const existingUser = await users.find(deriveSubject(Username));
  if (MessageAction === 'RESEND') {
    if (!existingUser) throw new AwsError('UserNotFoundException', 'User does not exist.');
    if (!existingUser.hasTemporaryPassword)
      throw new AwsError('UnsupportedUserStateException', 'Resend not possible. Status is not FORCE_CHANGE_PASSWORD.');
  } else if (existingUser) {
    throw new AwsError('UsernameExistsException', 'An account with the given email already exists.');
  }

  const user = await users.save(Username, { hasTemporaryPassword: true });
  if (MessageAction !== 'SUPPRESS' && DesiredDeliveryMediums.includes('EMAIL')) {
    const { emailSubject, emailMessage } = pool.adminCreateUserConfig.inviteMessageTemplate;
    const password = TemporaryPassword ?? randomBytes(12).toString('base64url');
    const text = emailMessage.replace(/\{username\}|\{####\}/g, (field) => (field === '{####}' ? password : user.name));
    activity.emit('message', { channel: 'email', to: user.name, subject: emailSubject, text });
  }
  return user;
}

export function assertValidPassword({ passwordPolicy }: Spec<'cognito/userPool'>, password: string): void {
  if (password.length < passwordPolicy.minimumLength || !/^\S{1,256}$/.test(password))
    throw new AwsError('InvalidPasswordException', 'Password does not conform to policy.');
}
