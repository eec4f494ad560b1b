import { type AuthContext, SIGN_IN_CLIENT } from '@todo-stack/shared-types';
import { isMemberSince, readList } from '../../access/membership.ts';
import type { Profile } from '../../access/profile.ts';
import { isSignedOut } from '../../access/token-overrides.ts';
import { getApiKeyRange } from '../../platform/items/accounts.ts';
import { getFromSlot } from '../../platform/table/slots.ts';
import type { Table } from '../../platform/table/table.ts';

/** Whether `credential`, which was valid when its ticket was issued, is still valid. */
export async function isCredentialStillValid(
  table: Table,
  profile: Profile,
  credential: AuthContext,
): Promise<boolean> {
  const { userId, clientId, expiresAt } = credential;
  if (profile.disabled || profile.deleting || isSignedOut(credential, profile)) return false;
  if (Number(expiresAt) * 1000 <= Date.now()) return false;
  if (clientId === SIGN_IN_CLIENT) return true;
  return (await getFromSlot(table, getApiKeyRange(userId), clientId)) !== undefined;
}

/** An API key for one shared list is valid only during the membership under which it was created. */
export async function hasKeyListMembership(
  table: Table,
  { userId, listId, keyCreatedAt = '' }: AuthContext,
): Promise<boolean> {
  return !listId || isMemberSince(await readList(table, listId), userId, keyCreatedAt);
}
