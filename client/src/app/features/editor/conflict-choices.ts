import type { QueuedEdit } from '@todo-stack/sdk';
import { EDITABLE_FIELDS, type EditableField, TODO_LIMITS, type Todo } from '@todo-stack/shared-types';
import { type FieldPatch, listChangedFields, mergeNotes, type OverlapResolution } from '@todo-stack/shared-types/rules';
import { withFieldPatch } from '../../state/changes/fields';
import { getEditPatch } from '../../state/edits/refusal-actions';

/** An answer to a conflict. `patch` is undefined if it leaves the todo as it is. */
export interface ConflictChoice {
  side: OverlapResolution;
  patch: FieldPatch | undefined;
  result: Todo;
}

export interface Conflict {
  /** The fields that differ between the choices. */
  fields: EditableField[];
  choices: ConflictChoice[];
}

/** The ways to resolve the conflict between the refused edit `queued` and the `current` todo. */
export function describeConflict(queued: QueuedEdit, current: Todo): Conflict {
  const patch = getEditPatch(queued);
  const versions = { base: queued.command.seen?.notes ?? '', mine: patch.notes ?? '', theirs: current.notes ?? '' };
  function buildChoice(side: OverlapResolution): ConflictChoice[] {
    const sidePatch = side === 'theirs' ? {} : patch;
    if (patch.notes === undefined) return side === 'both' ? [] : [toChoice(side, sidePatch)];
    // A choice decides only the lines that overlap. Without such lines, or if the merge is too long, it takes all.
    const merged = side === 'both' || mergeNotes(versions) === undefined ? mergeNotes(versions, side) : undefined;
    if (merged !== undefined && [...merged].length <= TODO_LIMITS.notes)
      return [toChoice(side, { ...sidePatch, notes: merged || null })];
    return side === 'both' ? [] : [toChoice(side, sidePatch)];
  }
  function toChoice(side: OverlapResolution, choicePatch: FieldPatch): ConflictChoice {
    const result = withFieldPatch(current, choicePatch);
    return { side, result, patch: listChangedFields(current, result).length > 0 ? choicePatch : undefined };
  }
  const choices = (['mine', 'theirs', 'both'] as const).flatMap(buildChoice);
  const changedFields = choices.flatMap(({ result }) => listChangedFields(current, result));
  const fields = changedFields.length > 0 ? changedFields : Object.keys(patch);
  return { fields: EDITABLE_FIELDS.filter((field) => fields.includes(field)), choices };
}

/** Replaces the lines that all `texts` start or end with by an ellipsis, so that their differences show. */
export function elideCommonLines(texts: readonly string[]): string[] {
  const lineLists = texts.map((text) => text.split('\n'));
  const maxCount = Math.min(...lineLists.map(({ length }) => length)) - 1;
  const isCommon = (index: number): boolean => new Set(lineLists.map((lines) => lines.at(index))).size === 1;
  let [startCount, endCount] = [0, 0];
  while (startCount < maxCount && isCommon(startCount)) startCount++;
  while (startCount + endCount < maxCount && isCommon(-1 - endCount)) endCount++;
  return lineLists.map(
    (lines) =>
      `${startCount ? '… ' : ''}${lines.slice(startCount, lines.length - endCount).join('\n')}${endCount ? ' …' : ''}`,
  );
}
