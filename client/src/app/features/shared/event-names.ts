import type { Delivery } from '@todo-stack/shared-types';

export const EVENT_NAMES: Record<Delivery['eventType'], string> = {
  'todo.created': 'Created',
  'todo.updated': 'Changed',
  'todo.completed': 'Completed',
  'todo.deleted': 'Deleted',
  'todo.archived': 'Archived',
  'todo.restored': 'Restored',
  'todo.reminder': 'Reminder',
  'todo.assigned': 'Assigned to you',
  confirmation: 'Confirmation code',
};
