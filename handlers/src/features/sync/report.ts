import { RECORD_KIND_NAMES } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { findMember, toActiveList } from '../../access/membership.ts';
import type { SendMessage } from '../../platform/aws/queue.ts';
import { awaitAll, createKeyedBatcher } from '../../platform/collections.ts';
import { asListItem, type StoredList } from '../../platform/items/lists.ts';
import { asTodoItem, asTombstoneItem, parseTodoId } from '../../platform/items/todos.ts';
import type { Table } from '../../platform/table/table.ts';
import type { StreamChange } from '../events/change.ts';
import type { RecordChange } from '../records/reader.ts';
import { RECORD_READERS } from '../records/readers.ts';

/** A message on the change queue: one partition's changed todos and records, and its membership changes by user id. */
export const ChangeReport = v.object({
  pk: v.string(),
  at: v.number(),
  todoIds: v.array(v.string()),
  records: v.optional(v.array(v.object({ kind: v.string(), id: v.string() }))),
  members: v.record(v.string(), v.optional(v.picklist(['joined', 'changed', 'left']))),
  /** The device that made all of these changes. */
  origin: v.optional(v.string()),
  /** Set on a delayed message that adds no log entry, and only triggers the notifications deferred during a burst. */
  heldBack: v.optional(v.boolean()),
});
export type ChangeReport = v.InferOutput<typeof ChangeReport>;

/**
 * Reports stream changes rather than events, since a save that changes no field increments `version` without an event.
 */
export function createChangeReporter(table: Table, send: SendMessage): (change: StreamChange) => Promise<void> {
  const reportTodo = createKeyedBatcher<{ id: string; at: number; origin?: string }>((pk, todos) => {
    const todoIds = [...new Set(todos.map(({ id }) => id))];
    const at = Math.max(...todos.map((todo) => todo.at));
    return send({ pk, at, todoIds, members: {}, origin: getCommonOrigin(todos) } satisfies ChangeReport);
  });
  return async (change) => {
    const { before, after, at } = change;
    const key = after ?? before;
    if (!key) return;
    const { pk } = key;
    const [previousTodo, nextTodo] = [asTodoItem(before), asTodoItem(after)];
    const isTodoUnchanged =
      previousTodo?.version === nextTodo?.version && previousTodo?.writtenAt === nextTodo?.writtenAt;
    const origin = (nextTodo ?? asTombstoneItem(after))?.origin;
    if (!isTodoUnchanged) await reportTodo(pk, { id: parseTodoId(key), at, origin });
    await awaitAll((await buildRecordReports(table, pk, change)).map((report) => send(report)));
  };
}

/** Returns one report for each partition in which `change`, a write to the partition `ownPk`, affects records or members. */
async function buildRecordReports(table: Table, ownPk: string, change: StreamChange): Promise<ChangeReport[]> {
  const changesByKind = await awaitAll(
    RECORD_KIND_NAMES.map(
      async (kind): Promise<(RecordChange & { kind: string })[]> =>
        (await RECORD_READERS[kind].findChanges(change, table)).map((record) => ({ ...record, kind })),
    ),
  );
  const changesByPk = Map.groupBy(changesByKind.flat(), ({ partition }) => partition.pk);
  const members = diffMemberships(toActiveList(asListItem(change.before)), toActiveList(asListItem(change.after)));
  if (Object.keys(members).length > 0) changesByPk.set(ownPk, changesByPk.get(ownPk) ?? []);
  return [...changesByPk].map(([pk, changes]) => ({
    pk,
    at: change.at,
    todoIds: [],
    records: changes.map(({ kind, id }) => ({ kind, id })),
    members: pk === ownPk ? members : {},
    origin: getCommonOrigin(changes),
  }));
}

export function getCommonOrigin([first, ...others]: readonly { origin?: string }[]): string | undefined {
  return others.every(({ origin }) => origin === first?.origin) ? first?.origin : undefined;
}

function diffMemberships(before: StoredList | undefined, after: StoredList | undefined): ChangeReport['members'] {
  const members: ChangeReport['members'] = {};
  for (const { id } of before?.members ?? []) if (!findMember(after, id)) members[id] = 'left';
  for (const { id, role } of after?.members ?? []) {
    const previousMember = findMember(before, id);
    if (!previousMember) members[id] = 'joined';
    else if (previousMember.role !== role || before?.name !== after?.name || before?.color !== after?.color)
      members[id] = 'changed';
  }
  return members;
}
