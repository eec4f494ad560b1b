import * as v from 'valibot';
import { profileFields } from './account.ts';
import { Count, clearable, Flag, REQUIRED, RequiredString, Timestamp, text } from './fields.ts';

/** The addresses that the stack accepts. SES takes only ASCII, and none of these characters can end a mail header. */
export const EMAIL_PATTERN = /^(?=.{1,254}$)[\w.!#$%&'*+/=?^`{|}~-]{1,64}@[a-z\d-]+(\.[a-z\d-]+)+$/i;

/** Cognito's limit on a user name. */
const MAX_EMAIL_LENGTH = 128;

export const User = v.object({
  ...profileFields,
  email: v.optional(v.pipe(v.string(), v.description("Absent for a user who is not in the stack's pool."))),
  status: v.pipe(
    v.picklist(['invited', 'active', 'disabled']),
    v.description('invited from an invitation or a reset until the user has chosen a password.'),
  ),
  admin: v.pipe(v.boolean(), v.description("Whether the user is in the pool's group of administrators.")),
  disabled: v.boolean(),
  createdAt: v.optional(Timestamp),
});
export type User = v.InferOutput<typeof User>;

export const UserInput = v.object(
  {
    email: v.pipe(text(MAX_EMAIL_LENGTH, RequiredString), v.regex(EMAIL_PATTERN, 'must be an e-mail address')),
    admin: v.optional(Flag),
  },
  REQUIRED,
);

export const UserPatch = v.object({ plan: clearable(text(64)), disabled: clearable(Flag), admin: v.optional(Flag) });
export type UserPatch = v.InferOutput<typeof UserPatch>;

export const ListTransfer = v.object({
  transferred: v.pipe(Count, v.description('The number of lists that have a new owner.')),
});

/** The event with which a deployment invokes the `people` function for one address of the setting `admins`. */
export interface AdminInvitation {
  inviteAdmin: string;
}
