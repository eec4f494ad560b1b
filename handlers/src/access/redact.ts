import {
  type AuthContext,
  hasScope,
  type RecordRef,
  type SyncRecord,
  type Todo,
  type WrittenTodo,
} from '@todo-stack/shared-types';

/** Returns the fields of an existing todo that `credential` may see in the response to a write. */
export function redactTodo(todo: Todo, credential: AuthContext): WrittenTodo {
  return hasScope(credential, 'todos:read') ? todo : { id: todo.id, version: todo.version };
}

/** Like `redactTodo`, for a record. */
export function redactRecord(record: SyncRecord, credential: AuthContext): SyncRecord | RecordRef {
  return hasScope(credential, 'todos:read') ? record : { kind: record.kind, id: record.id, listId: record.listId };
}
