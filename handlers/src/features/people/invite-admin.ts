import { withChangeMarker } from '../../access/change-marker.ts';
import { getProfileKey } from '../../platform/items/accounts.ts';
import { EXISTS } from '../../platform/table/conditions.ts';
import type { Table } from '../../platform/table/table.ts';
import { buildAdminPatch } from './profile-updates.ts';
import type { UserPool } from './user-pool.ts';

/**
 * Makes `email`, an address of the setting `admins`, an administrator. It is invited unless its user already has a
 * password. No profile is created, so that a new stack's table stays empty.
 */
export async function inviteAdmin(table: Table, pool: UserPool, email: string): Promise<void> {
  const existingUser = await pool.findUser(email);
  const user = existingUser ?? (await pool.inviteUser(email));
  if (!user) throw new Error('The address was added to the pool concurrently. Run pulumi up again.');
  // Under open sign-up, someone else may have chosen the password of an address that is not confirmed.
  if (existingUser?.isInvited && existingUser.enabled) {
    await pool.clearCredentials(user);
    await pool.resendInvitation(user);
  }
  await pool.setAdmin(user, true);
  await table.update(getProfileKey(user.id), { set: withChangeMarker(buildAdminPatch(true)), when: EXISTS });
}
