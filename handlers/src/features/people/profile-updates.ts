import { setTimeout as sleep } from 'node:timers/promises';
import { withChangeMarker } from '../../access/change-marker.ts';
import { buildProfileDefaults } from '../../access/profile.ts';
import { getProfileKey, type ProfileItem } from '../../platform/items/accounts.ts';
import { getSubscriptionRange } from '../../platform/items/notifications.ts';
import type { Patch } from '../../platform/table/expressions.ts';
import { buildSlotIdCondition } from '../../platform/table/slots.ts';
import type { Table } from '../../platform/table/table.ts';
import type { Person } from './directory.ts';

/** Applies `set`, and returns `person` with the result. Creates the profile of a user who has made no request yet. */
export async function updateProfile(table: Table, person: Person, set: Patch<ProfileItem>): Promise<Person> {
  const { id, poolUser } = person;
  const profile = await table.update(getProfileKey(id), {
    set: withChangeMarker({ ...set, ...(poolUser && { poolSubject: poolUser.subject }), ttl: null }),
    init: buildProfileDefaults(id),
  });
  return { ...person, profile };
}

/** Returns an epoch second that is later than the `iat` of every token issued so far, which has no fraction. */
function getNextEpochSecond(): number {
  return Math.floor(Date.now() / 1000) + 1;
}

export function buildAdminPatch(admin: boolean): Patch<ProfileItem> {
  return { adminChange: { admin, at: getNextEpochSecond() } };
}

/** Rejects the access tokens issued so far, and deletes the push subscriptions, which a signed-out device would keep. */
export async function revokeDeviceAccess(table: Table, person: Person): Promise<Person> {
  const signedOutAt = getNextEpochSecond();
  const updated = await updateProfile(table, person, { signedOutAt });
  for (const subscription of await table.queryAll(getSubscriptionRange(person.id))) {
    if (subscription.channel === 'push')
      await table.delete(subscription, { when: buildSlotIdCondition(subscription.id), repeatable: true });
  }
  // A sign-in that follows the response must not fall within the rejected second.
  while (Date.now() < signedOutAt * 1000) await sleep(signedOutAt * 1000 - Date.now());
  return updated;
}
