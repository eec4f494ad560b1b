import { randomUUID } from 'node:crypto';
import type { ProfileItem } from '../platform/items/accounts.ts';
import { equals } from '../platform/table/conditions.ts';
import type { Patch } from '../platform/table/expressions.ts';
import { asItemType, type StoredItem } from '../platform/table/items.ts';
import type { Table } from '../platform/table/table.ts';

// Every metered request writes the profile, and a stream filter cannot compare two images. So the relay reads a
// profile's stream records only while it has a `changeMarker`. A write that devices must sync sets the marker, and the
// relay removes it.

export function withChangeMarker(set: Patch<ProfileItem>): Patch<ProfileItem> {
  return { ...set, changeMarker: randomUUID() };
}

export async function clearChangeMarker(table: Table, image: StoredItem | undefined): Promise<void> {
  const profile = asItemType<ProfileItem>('profile', image);
  if (!profile?.changeMarker) return;
  await table.update(profile, {
    set: { changeMarker: null },
    when: equals('changeMarker', profile.changeMarker),
    repeatable: true,
  });
}
