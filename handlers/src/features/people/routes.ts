import type { FunctionRouteName } from '@todo-stack/shared-types';
import type { Caller, Handlers } from '../../access/authorize-request.ts';
import type { AccessConfig } from '../../access/profile.ts';
import { ApiError, invalid } from '../../platform/api-error.ts';
import { buildListReply } from '../../platform/http/paging.ts';
import { empty, json, type Reply } from '../../platform/http/reply.ts';
import { getPathParameter, parseRequestBody, parseRequestQuery } from '../../platform/http/request.ts';
import { startAccountDeletion } from '../account/delete-account.ts';
import { revokeInvitations } from '../lists/revoke-invitations.ts';
import {
  buildUserView,
  type Directory,
  isPersonDisabled,
  listPeople,
  type Person,
  requirePerson,
  requirePool,
  requirePoolUser,
} from './directory.ts';
import { buildAdminPatch, revokeDeviceAccess, updateProfile } from './profile-updates.ts';
import { transferOwnedLists } from './transfer-lists.ts';

export function createPeopleRoutes(directory: Directory, access: AccessConfig): Handlers<FunctionRouteName<'people'>> {
  const { table } = directory;

  async function buildUserReply(person: Person): Promise<Reply> {
    const admin = person.poolUser !== undefined && (await requirePool(directory).isAdmin(person.poolUser));
    return json(200, buildUserView(person, admin, access));
  }

  /** The profile is the check, so it is disabled before the pool's user and enabled after it. */
  async function setDisabled(person: Person, disabled: boolean): Promise<Person> {
    const { id, poolUser } = person;
    // A disabled user can still have stored invitations, from a concurrent request or from older data.
    if (!disabled && isPersonDisabled(person)) await revokeInvitations(table, id);
    if (!disabled && poolUser) await requirePool(directory).setEnabled(poolUser, true);
    const updated = await updateProfile(table, person, { disabled });
    if (disabled) await revokeInvitations(table, id);
    if (disabled && poolUser) await requirePool(directory).setEnabled(poolUser, false);
    return { ...updated, poolUser: poolUser && { ...poolUser, enabled: !disabled } };
  }

  return {
    async createUser(request) {
      const pool = requirePool(directory);
      const { email, admin = false } = parseRequestBody(request);
      const poolUser = await pool.inviteUser(email);
      if (!poolUser) throw new ApiError('email_taken', 'Someone already has this address.');
      if (admin) await pool.setAdmin(poolUser, true);
      // The local pool derives a subject from its address, so a deleted user's profile can still exist.
      const { id } = poolUser;
      const person = await updateProfile(table, { id, profile: undefined, poolUser }, { disabled: null });
      return json(201, buildUserView(person, admin, access), { location: `${request.apiUrl}/users/${id}` });
    },

    async listUsers(request, caller) {
      const query = parseRequestQuery(request);
      const adminIds = new Set(await Array.fromAsync(directory.pool?.listAdmins() ?? [], ({ id }) => id));
      return buildListReply(request, caller, query, {
        loadPages: (slice) => listPeople(directory, slice),
        getPosition: ({ id }: Person) => id,
        toItem: (person) => buildUserView(person, adminIds.has(person.id), access),
      });
    },

    async getUser(request) {
      return buildUserReply(await requirePerson(directory, getPathParameter(request, 'id')));
    },

    async patchUser(request, caller) {
      const id = getPathParameter(request, 'id');
      const { plan, disabled, admin } = parseRequestBody(request);
      if (plan && !Object.hasOwn(access.plans, plan))
        throw invalid({ plan: `must be one of ${Object.keys(access.plans).join(', ')}` });
      if (disabled) rejectOwnAccount(caller, id, 'disable');
      if (admin === false) rejectOwnAccount(caller, id, 'demote');
      let person = await requirePerson(directory, id);
      if (admin !== undefined) {
        await requirePool(directory).setAdmin(requirePoolUser(person), admin);
        person = await updateProfile(table, person, buildAdminPatch(admin));
      }
      if (plan !== undefined) person = await updateProfile(table, person, { plan });
      if (disabled !== undefined) person = await setDisabled(person, disabled ?? false);
      return buildUserReply(person);
    },

    async resetUser(request) {
      const pool = requirePool(directory);
      const person = await requirePerson(directory, getPathParameter(request, 'id'));
      const poolUser = requirePoolUser(person);
      if (isPersonDisabled(person)) throw new ApiError('user_disabled', 'This account is disabled. Enable it first.');
      await pool.clearCredentials(poolUser);
      await pool.signOut(poolUser);
      const updated = await revokeDeviceAccess(table, person);
      // The mail comes last, so that access has ended even if Cognito's daily limit refuses it.
      await pool.resendInvitation(poolUser);
      return buildUserReply({ ...updated, poolUser: { ...poolUser, isInvited: true } });
    },

    async transferLists(request) {
      const person = await requirePerson(directory, getPathParameter(request, 'id'));
      if (!isPersonDisabled(person))
        throw new ApiError('user_enabled', "Only a disabled user's lists can be passed on. Disable the account first.");
      return json(200, { transferred: await transferOwnedLists(table, person.id) });
    },

    async deleteUser(request, caller) {
      const pool = requirePool(directory);
      const id = getPathParameter(request, 'id');
      rejectOwnAccount(caller, id, 'delete');
      const person = await requirePerson(directory, id);
      // With a token that is still valid, the user's next write would create the account again.
      if (person.poolUser?.enabled) await pool.signOut(person.poolUser);
      await revokeDeviceAccess(table, person);
      // The profile keeps the user listed until the last step, so that an interrupted request can be repeated.
      if (person.poolUser) await pool.deleteUser(person.poolUser);
      await startAccountDeletion(table, id);
      return empty(202);
    },

    async signOut(_request, { userId }) {
      const pool = requirePool(directory);
      const person = await requirePerson(directory, userId);
      await pool.signOut(requirePoolUser(person));
      await revokeDeviceAccess(table, person);
      return empty(204);
    },
  };
}

function rejectOwnAccount({ userId }: Caller, id: string, action: string): void {
  if (id === userId) throw new ApiError('own_account', `You cannot ${action} your own account.`);
}
