import type { Todo } from '../contract/todo.ts';
import { foldText } from '../fold-text.ts';

/** Returns the folded searchable text of a todo. `category` is prefixed with `#`, so it matches with or without one. */
export function buildSearchText({
  description,
  notes = '',
  category,
}: Pick<Todo, 'description' | 'notes' | 'category'>): string {
  return foldText(`${description}\n${notes}\n${category ? `#${category}` : ''}`);
}
