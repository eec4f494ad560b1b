import { withChangeMarker } from '../../access/change-marker.ts';
import { log } from '../../platform/log.ts';
import { equals } from '../../platform/table/conditions.ts';
import { USERS_PARTITION } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { revokeInvitations } from '../lists/revoke-invitations.ts';
import { listPeople, type Person } from './directory.ts';
import type { UserPool } from './user-pool.ts';

/**
 * Disables the profile of each user who was disabled or deleted in Cognito itself, which sends no event for either.
 * It never enables a profile, and deletes no data.
 */
export async function reconcileProfiles(table: Table, pool: UserPool): Promise<void> {
  for await (const people of listPeople({ table, pool })) {
    for (const person of people) await reconcileProfile(table, pool, person);
  }
}

async function reconcileProfile(table: Table, pool: UserPool, { id, profile, poolUser }: Person): Promise<void> {
  if (profile?.gsi1pk !== USERS_PARTITION) return;
  // The stored subject is what later distinguishes a deleted user from one of another provider.
  if (poolUser && poolUser.subject !== profile.poolSubject)
    await table.update(profile, { set: { poolSubject: poolUser.subject }, when: equals('gsi1pk', USERS_PARTITION) });
  const subject = poolUser?.subject ?? profile.poolSubject;
  if (!subject || profile.disabled || poolUser?.enabled) return;
  // The listing is eventually consistent, and older than `profile`.
  if ((await pool.findUser(subject))?.enabled) return;
  await table.update(profile, { set: withChangeMarker({ disabled: true }), when: equals('gsi1pk', USERS_PARTITION) });
  await revokeInvitations(table, id);
  log('info', 'user disabled', { userId: id, cause: poolUser ? 'disabled in the pool' : 'deleted from the pool' });
}
