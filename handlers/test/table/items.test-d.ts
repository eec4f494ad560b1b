import { ApiKey } from '@todo-stack/shared-types';
import { IS_TODO } from '../../src/features/todos/item.ts';
import { getApiKeyRange, getProfileKey, type ProfileItem } from '../../src/platform/items/accounts.ts';
import { getImportKey, getImportReportKey } from '../../src/platform/items/imports.ts';
import { getListPointerRange } from '../../src/platform/items/lists.ts';
import { asTodoItem, getTodoKey, getTodoRange } from '../../src/platform/items/todos.ts';
import { Lease } from '../../src/platform/jobs/lease.ts';
import { pickPublicFields } from '../../src/platform/public-fields.ts';
import {
  ABSENT,
  and,
  attributeNotExists,
  attributeUnchanged,
  beginsWith,
  type Condition,
  compareAttribute,
  equals,
  not,
  or,
} from '../../src/platform/table/conditions.ts';
import type { StoredItem } from '../../src/platform/table/items.ts';
import { partitions } from '../../src/platform/table/keys.ts';
import { putInSlot } from '../../src/platform/table/slots.ts';
import type { Table } from '../../src/platform/table/table.ts';

// Never run: `make lint` compiles this file, and fails if an expected error is missing. Each invalid line follows a
// valid one that differs only by the mistake, so that it cannot fail for another reason.

declare const table: Table;
const partition = partitions.personal('user');
const todo = getTodoKey(partition, 'id');
const profile = getProfileKey('user');

export async function checkReadTypes(image: StoredItem): Promise<void> {
  const item = await table.get(todo);
  item?.remindedFor satisfies number | undefined;
  // @ts-expect-error: misspelt
  item?.remindedFro satisfies number | undefined;
  // @ts-expect-error: not a string
  item?.remindedFor satisfies string | undefined;

  (await table.queryAll(getTodoRange(partition))).map(({ done }) => done);
  // @ts-expect-error: a profile's attribute
  (await table.queryAll(getTodoRange(partition))).map(({ plan }) => plan);

  for await (const page of table.queryProjection(getTodoRange(partition), ['done'])) page.map(({ done }) => done);
  // @ts-expect-error: not asked for
  for await (const page of table.queryProjection(getTodoRange(partition), ['done'])) page.map(({ notes }) => notes);

  (await table.getMany([profile])).map(({ plan }) => plan);
  // @ts-expect-error: a todo's attribute
  (await table.getMany([profile])).map(({ done }) => done);

  asTodoItem(image)?.version;
  // @ts-expect-error: a stream's image must be narrowed first
  image.version;

  // @ts-expect-error: a key of no type
  await table.get({ pk: todo.pk, sk: todo.sk });
}

export function checkPutTypes(problems: Uint8Array): void {
  const report = getImportReportKey(partition, 'id');
  table.put(report, { problems, warnings: problems });
  // @ts-expect-error: misspelt
  table.put(report, { problems, warning: problems });
  // @ts-expect-error: not bytes
  table.put(report, { problems, warnings: 'none' });
  // @ts-expect-error: a required attribute is missing
  table.put(report, { warnings: problems });

  putInSlot(table, getListPointerRange('user'), 1, { listId: 'list', createdAt: 'now' });
  // @ts-expect-error: misspelt
  putInSlot(table, getListPointerRange('user'), 1, { listID: 'list', createdAt: 'now' });
}

export function checkUpdateTypes(): void {
  table.update(todo, { set: { priority: 'high', notes: null }, init: { createdAt: 'now' }, add: { version: 1 } });
  // @ts-expect-error: misspelt
  table.update(todo, { set: { priority: 'high', note: null } });
  // @ts-expect-error: not a priority
  table.update(todo, { set: { priority: 'urgent' } });
  // @ts-expect-error: a required attribute cannot be removed
  table.update(todo, { set: { priority: null } });
  // @ts-expect-error: misspelt
  table.update(todo, { init: { createAt: 'now' } });
  // @ts-expect-error: not a number
  table.update(todo, { add: { notes: 1 } });

  table.update(profile, { add: { used_day: 1 }, set: { start_day: 0 } });
  // @ts-expect-error: not one of a meter's names
  table.update(profile, { add: { use_day: 1 } });
  // @ts-expect-error: not a number
  table.update(profile, { set: { start_day: 'today' } });
}

export function checkConditionTypes(planCondition: Condition<ProfileItem>): void {
  table.delete(todo, { when: equals('version', 1) });
  // @ts-expect-error: misspelt
  table.delete(todo, { when: equals('verison', 1) });
  // @ts-expect-error: not a number
  table.delete(todo, { when: equals('version', '1') });
  // @ts-expect-error: a todo's attribute
  table.delete(profile, { when: equals('version', 1) });

  table.update(todo, {
    when: and(IS_TODO, or(ABSENT, not(attributeNotExists('claimId')), compareAttribute('claimedUntil', '<', 1))),
  });
  table.update(todo, {
    // @ts-expect-error: a profile's attribute, however deep
    when: and(IS_TODO, or(ABSENT, not(attributeNotExists('plan')), compareAttribute('claimedUntil', '<', 1))),
  });
  table.update(todo, {
    // @ts-expect-error: not a number, however deep
    when: and(IS_TODO, or(ABSENT, not(attributeNotExists('claimId')), compareAttribute('claimedUntil', '<', '1'))),
  });

  table.put(profile, {}, { when: and(planCondition, attributeUnchanged('name', undefined), beginsWith('plan', 'p')) });
  // @ts-expect-error: a condition that was made for todos
  table.put(profile, {}, { when: and(planCondition, IS_TODO) });
  // @ts-expect-error: not a string
  table.put(profile, {}, { when: attributeUnchanged('name', 1) });
  // @ts-expect-error: begins_with needs a string
  table.put(profile, {}, { when: beginsWith('lastChange', 'p') });
}

export async function checkLeaseTypes(): Promise<void> {
  const lease = await Lease.acquire(table, getImportKey(partition, 'id'), 0);
  await lease?.renew({ status: 'running', imported: lease.item.total });
  // @ts-expect-error: a subscription's status
  await lease?.renew({ status: 'active', imported: lease.item.total });
  // @ts-expect-error: a list's attribute
  await lease?.release(undefined, { visited: 1 });
}

export async function checkPublicFieldTypes(): Promise<void> {
  for (const item of await table.queryAll(getApiKeyRange('user'))) {
    pickPublicFields(ApiKey, item).name;
    // @ts-expect-error: not a public field
    pickPublicFields(ApiKey, item).hash;
    // @ts-expect-error: not what the schema describes
    pickPublicFields(ApiKey, { ...item, scopes: 'all' });
  }
}
