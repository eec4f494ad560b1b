import * as v from 'valibot';
import {
  Color,
  clearable,
  Id,
  oneOf,
  pageFields,
  QueryFlag,
  REQUIRED,
  RequiredString,
  Timestamp,
  text,
} from './fields.ts';

/** In ascending order of permissions: read, also write todos, and also manage the list. */
export const ROLES = ['viewer', 'editor', 'owner'] as const;
export type Role = (typeof ROLES)[number];

export function isRoleAtLeast(role: Role, requiredRole: Role): boolean {
  return ROLES.indexOf(role) >= ROLES.indexOf(requiredRole);
}

/** What the app, a calendar feed and a search call the list that has no name of its own. */
export const PERSONAL_LIST_NAME = 'Todos';

export const LIST_LIMITS = { members: 50, listsOfUser: 50, openInvitations: 200, invitationDays: 7 } as const;

export const ListInput = v.object({ name: text(100, RequiredString), color: clearable(Color) }, REQUIRED);

/** A merge patch with at least one field. */
export const ListPatch = v.pipe(
  v.partial(ListInput),
  v.forward(
    v.check(({ name, color }) => name !== undefined || color !== undefined, REQUIRED),
    ['name'],
  ),
);

/** A `POST /lists` that repeats this header's value returns the list that the first one created. */
export const IDEMPOTENCY_HEADER = 'Idempotency-Key';

export const List = v.object({
  id: v.string(),
  name: v.string(),
  color: v.optional(v.string()),
  role: v.pipe(v.picklist(ROLES), v.description("The caller's.")),
});
export type List = v.InferOutput<typeof List>;

export const DeletedList = v.object({ ...List.entries, deletedAt: Timestamp });
export type DeletedList = v.InferOutput<typeof DeletedList>;

/** An item of `GET /lists`, which has `deletedAt` if the query has `deleted=true`. */
export const ActiveOrDeletedList = v.partial(DeletedList, ['deletedAt']);

export const ListQuery = v.object({
  deleted: v.optional(v.pipe(QueryFlag, v.description('Gives the deleted lists that you own and can restore.'))),
  ...pageFields,
});

export const DeleteListQuery = v.object({
  permanent: v.optional(v.pipe(QueryFlag, v.description('Purges the list now, also one that is in the trash.'))),
});

export const Member = v.object({
  id: v.string(),
  name: v.optional(v.pipe(v.string(), v.description('As the member set it with PATCH /me.'))),
  role: v.picklist(ROLES),
  disabled: v.optional(
    v.pipe(v.boolean(), v.description('Set if their account is disabled. Their todos count as unassigned.')),
  ),
});
export type Member = v.InferOutput<typeof Member>;

export const MemberPatch = v.object({ role: oneOf(ROLES) }, REQUIRED);

export const InvitationInput = v.object({ role: oneOf(['editor', 'viewer']) }, REQUIRED);

export const Invitation = v.object({
  id: v.string(),
  role: v.picklist(['editor', 'viewer']),
  createdAt: Timestamp,
  expiresAt: Timestamp,
});
export type Invitation = v.InferOutput<typeof Invitation>;

export const NewInvitation = v.object({
  ...Invitation.entries,
  code: v.pipe(v.string(), v.description('Shown this once.')),
});
export type NewInvitation = v.InferOutput<typeof NewInvitation>;

/** An invitation's `code` has the form `tdi_<list id>_<secret>`. */
export function parseInvitationListId(code: string): string {
  return code.split('_')[1] ?? '';
}

export const InvitationCodeInput = v.object({ code: text(1000, RequiredString) }, REQUIRED);

export const InvitationPreview = v.object({
  listName: v.string(),
  role: Invitation.entries.role,
  invitedBy: v.optional(v.pipe(v.string(), v.description("The name of the list's owner, if they have set one."))),
});
export type InvitationPreview = v.InferOutput<typeof InvitationPreview>;

export const Move = v.object(
  { list: v.pipe(v.nullable(Id), v.description("A list's id, or null for the personal list.")) },
  REQUIRED,
);
