import type { Todo } from '../../contract/todo.ts';
import { deduplicateTags } from '../../contract/todo-fields.ts';
import type { FieldPatch } from './steps.ts';

type TagFields = Pick<Todo, 'tags'>;

function isSameTag(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

export function hasTag({ tags = [] }: TagFields, tag: string): boolean {
  return tags.some((existingTag) => isSameTag(existingTag, tag));
}

/** Adds or removes `tag`. The patch is empty if nothing would change. */
export function buildTagPatch(todo: TagFields, tag: string, shouldHaveTag: boolean): FieldPatch {
  const { tags = [] } = todo;
  if (hasTag(todo, tag) === shouldHaveTag) return {};
  return { tags: shouldHaveTag ? [...tags, tag] : tags.filter((existingTag) => !isSameTag(existingTag, tag)) };
}

/** Applies to `theirs` the additions and removals that turned `base` into `mine`. A change of letter case is both. */
export function mergeTags(base: readonly string[], mine: readonly string[], theirs: readonly string[]): string[] {
  const removedTags = base.filter((tag) => !mine.includes(tag));
  const keptTags = theirs.filter((tag) => !hasTag({ tags: removedTags }, tag));
  return deduplicateTags([...keptTags, ...mine.filter((tag) => !base.includes(tag))]);
}

/** The renamed tag keeps its index in `tags`. */
export function buildRenameTagPatch({ tags = [] }: TagFields, from: string, to: string): FieldPatch {
  return { tags: tags.map((existingTag) => (isSameTag(existingTag, from) ? to : existingTag)) };
}
