import { dependsOnTimeZone, parseIsoDateTime, rescheduleReminders, type Todo } from '@todo-stack/shared-types';
import { applyMove, incrementVersion, pickRuleState } from '@todo-stack/shared-types/rules';
import type { ListAccess } from '../../access/membership.ts';
import { type Author, asTodoItem, getTodoKey, type TodoItem } from '../../platform/items/todos.ts';
import type { ItemFields } from '../../platform/table/items.ts';
import type { Table } from '../../platform/table/table.ts';
import { buildRuleContext, readTimeZone } from './commit.ts';
import { buildAuditFields, buildReminderFields, needsTtl, toTodo, withReminderState } from './item.ts';
import { appendIdempotencyKeys, buildUnchangedCondition, type StoredTodoEntry } from './stored-entry.ts';

/** Records in `commands` which `version` a move copied. Unlike `copiedVersion`, it survives the copy's deletion. */
export function formatCopyAnnotation({ claimId, version }: TodoItem): string {
  return `${version}:${claimId}`;
}

/** Writes `source` to the destination list. Returns undefined if `destinationEntry` has changed since it was read. */
export async function writeCopy(
  table: Table,
  source: TodoItem,
  destinationEntry: StoredTodoEntry,
  author: Author,
  destinationAccess: ListAccess,
): Promise<Todo | undefined> {
  const key = getTodoKey(destinationAccess.partition, source.id);
  const due = parseIsoDateTime(source.dueDate ?? '');
  const needsTimeZone = due !== undefined && due.instant === undefined && (due.hasTime || dependsOnTimeZone(source));
  const timeZone = needsTimeZone ? await readTimeZone(table, author.userId) : 'UTC';
  const context = buildRuleContext(destinationAccess, author, timeZone);
  const { now } = context;
  const todo = incrementVersion(applyMove({ ...toTodo(source), ...pickRuleState(source) }, context), context);
  // In a shared list, reminders keep their time zone. In a personal list, they use the owner's.
  const sharedZone = destinationAccess.list && source.reminderZone;
  const zone = dependsOnTimeZone(todo) ? (sharedZone ?? timeZone) : undefined;
  const parentFields = {
    hasSubtasks: destinationEntry?.hasSubtasks || source.hasSubtasks,
    cascade: source.claimedCascade,
  };
  // If this write replaces an earlier copy, use that copy's reminder state, so that no reminder fires twice.
  const previousTodo = withReminderState(asTodoItem(destinationEntry) ?? source);
  const reminderState = rescheduleReminders(previousTodo, todo, { now, zone, writeSource: 'command' });
  const item: ItemFields<TodoItem> = {
    ...todo,
    ...buildAuditFields(key, author, now),
    ...parentFields,
    ...buildReminderFields(key, { ...todo, ...parentFields }, reminderState),
    ttl: needsTtl(todo) ? source.ttl : undefined,
    commands: appendIdempotencyKeys(
      source.claimId ? [formatCopyAnnotation(source), source.claimId] : [],
      destinationEntry,
      source,
    ),
    copyId: source.claimId,
    copiedFrom: source.pk,
    copiedVersion: source.version,
  };
  return (await table.put(key, item, { when: buildUnchangedCondition(destinationEntry) })) ? item : undefined;
}
