import { type TodoPatch, withNormalizedArrays } from '../../contract/todo.ts';
import { EDITABLE_FIELDS, type EditableField, MAX_TAGS, TODO_LIMITS } from '../../contract/todo-fields.ts';
import { createCommandException } from './command-error.ts';
import { inheritRepeatDefaults, isSameRepeat } from './fields.ts';
import { mergeNotes } from './merge-notes.ts';
import { countOccurrenceShift } from './series.ts';
import type { TodoState } from './state.ts';
import { mergeTags } from './tags.ts';

/** Whether `field` has the same value in `todo` and `patch`. */
export function matchesPatchField(todo: TodoState, field: EditableField, patch: TodoPatch): boolean {
  const { repeat } = patch;
  if (field === 'repeat' && repeat && todo.repeat)
    return isSameRepeat(inheritRepeatDefaults(repeat, todo.repeat), todo.repeat);
  return JSON.stringify(todo[field] || null) === JSON.stringify(patch[field] || null);
}

/** The fields in `seen` whose value in `todo` equals neither the `seen` value nor the `set` value. */
function findDivergedFields(todo: TodoState, seen: TodoPatch, set: TodoPatch): EditableField[] {
  const hasPatchValue = (patch: TodoPatch, field: EditableField): boolean =>
    patch[field] !== undefined && matchesPatchField(todo, field, patch);
  const [seenValues, newValues] = [withNormalizedArrays(seen), withNormalizedArrays(set)];
  return EDITABLE_FIELDS.filter(
    (field) => seenValues[field] !== undefined && !hasPatchValue(seenValues, field) && !hasPatchValue(newValues, field),
  );
}

/**
 * Rebases `set` from the values in `seen` onto those of `todo`. Notes and tags that both sides changed are merged. Any
 * other field that both changed is a conflict, as is a merge that fails or exceeds the field's limit.
 */
export function rebaseEdit(
  todo: TodoState,
  seen: TodoPatch,
  set: TodoPatch,
): { set: TodoPatch; conflicts: EditableField[] } {
  const divergedFields = findDivergedFields(todo, seen, set);
  const merged: TodoPatch = {};
  if (divergedFields.includes('notes') && set.notes !== undefined) {
    const notes = mergeNotes({ base: seen.notes ?? '', mine: set.notes ?? '', theirs: todo.notes ?? '' });
    if (notes !== undefined && [...notes].length <= TODO_LIMITS.notes) merged.notes = notes || null;
  }
  if (divergedFields.includes('tags') && set.tags !== undefined) {
    const tags = mergeTags(seen.tags ?? [], set.tags ?? [], todo.tags ?? []);
    if (tags.length <= MAX_TAGS) merged.tags = tags;
  }
  return { set: { ...set, ...merged }, conflicts: divergedFields.filter((field) => !(field in merged)) };
}

/** Returns `set` as `rebaseEdit` does, or throws if there is a conflict. */
export function rebaseOrThrow(todo: TodoState, seen: TodoPatch | null | undefined, set: TodoPatch): TodoPatch {
  const rebased = rebaseEdit(todo, seen ?? {}, set);
  if (rebased.conflicts.length > 0)
    throw createCommandException('field_changed', `Someone else has changed ${rebased.conflicts.join(', ')}.`);
  return rebased.set;
}

/** Whether the series `current` has advanced past the occurrence that was open in its earlier version `seen`. */
export function isOccurrenceSuperseded(seen: TodoState, current: TodoState): boolean {
  return countOccurrenceShift(seen, current) > 0;
}
