import { Injectable, inject } from '@angular/core';
import { EDITABLE_FIELDS, PRIORITIES, type TimeZone, Todo } from '@todo-stack/shared-types';
import { buildPatchSteps, type FieldPatch, formatDueDateForList } from '@todo-stack/shared-types/rules';
import * as v from 'valibot';
import { Drafts } from '../../platform/auth/drafts';
import { toInputValue, toTimestamp } from '../../platform/time/input-value';
import { UndoHistory } from '../../state/actions/undo-history';
import { Clock } from '../../state/clock/clock';
import { TextActions } from '../../state/edits/text-actions';
import { TodoStore } from '../../state/todos/todo-store';
import { formatRepeatText, parseRepeatText } from './repeat-text';

/** What release 0.1.0 stored of an unsaved editor: the todo, the form's values, and its unanswered conflicts. */
const StoredDraft = v.object({
  base: Todo,
  inputs: v.object({
    description: v.string(),
    notes: v.string(),
    category: v.string(),
    tags: v.optional(v.array(v.string())),
    priority: v.picklist(PRIORITIES),
    dueDay: v.string(),
    dueTime: v.string(),
    remindAt: v.string(),
    remindBefore: v.optional(v.array(v.number())),
    repeat: v.optional(v.string()),
    assignee: v.optional(v.string()),
    listId: v.optional(v.string()),
  }),
  undecided: v.array(v.picklist(EDITABLE_FIELDS)),
});
type StoredDraft = v.InferOutput<typeof StoredDraft>;

/** One patch for each field that the draft changes. It neither completes nor moves the todo, which needs a decision. */
function listPatches({ base, inputs }: StoredDraft, zone: TimeZone): FieldPatch[] {
  const { description, notes, category, priority, tags, remindBefore, assignee, listId = '' } = inputs;
  const isChanged = (value: unknown, baseValue: unknown): boolean =>
    value !== undefined && `${value}` !== `${baseValue ?? ''}`;
  return [
    isChanged(description, base.description) && description.trim() !== '' && { description },
    isChanged(notes, base.notes) && { notes: notes || null },
    isChanged(category.trim(), base.category) && { category: category.trim() || null },
    isChanged(priority, base.priority) && { priority },
    isChanged(tags, base.tags) && { tags },
    isChanged(remindBefore, base.remindBefore) && { remindBefore },
    isChanged(assignee, base.assignee) && !isChanged(listId, base.listId) && { assignee: assignee || null },
    buildDatePatch(base, inputs, zone),
  ].filter((patch) => patch !== false);
}

function buildDatePatch(base: Todo, inputs: StoredDraft['inputs'], zone: TimeZone): FieldPatch {
  const { dueDay, dueTime, remindAt, repeat } = inputs;
  const dueInput = dueDay && dueTime ? `${dueDay}T${dueTime}` : dueDay;
  const dueDate = dueDay && dueTime ? `${dueInput}:00` : dueDay;
  const isRepeatChanged = repeat !== undefined && repeat !== (base.repeat ? formatRepeatText(base.repeat) : '');
  const series =
    isRepeatChanged && repeat ? parseRepeatText(repeat, { dueDate: dueDate || undefined }, zone) : undefined;
  const formatForList = (date: string): string => formatDueDateForList(base.listId, date, zone.name);
  return {
    ...(dueInput !== toInputValue(base.dueDate, zone) && { dueDate: dueDate ? formatForList(dueDate) : null }),
    ...(remindAt !== toInputValue(base.remindAt, zone) && { remindAt: toTimestamp(remindAt, zone) || null }),
    ...(isRepeatChanged && !repeat && { repeat: null }),
    ...(series && 'repeat' in series && { repeat: series.repeat, dueDate: formatForList(series.dueDate) }),
  };
}

/** Saves the drafts that release 0.1.0 left in this tab, each with one undo. */
@Injectable({ providedIn: 'root' })
export class DraftMigration {
  private readonly drafts = inject(Drafts);
  private readonly store = inject(TodoStore);
  private readonly history = inject(UndoHistory);
  private readonly textActions = inject(TextActions);
  private readonly clock = inject(Clock);

  async migrateDrafts(): Promise<void> {
    for (const name of this.drafts.listNames('todo:')) {
      const draft = this.drafts.read(name, StoredDraft);
      if (draft) this.enqueueDraft(draft);
      await this.textActions.waitUntilStored();
      this.drafts.discard(name);
    }
  }

  private enqueueDraft(draft: StoredDraft): void {
    const context = this.history.createCommandContext();
    const { undecided = [], decided = [] } = Object.groupBy(listPatches(draft, this.clock.zone()), (patch) =>
      draft.undecided.some((field) => field in patch) ? 'undecided' : 'decided',
    );
    const steps = decided.flatMap((patch) => buildPatchSteps(draft.base, patch, context));
    this.textActions.announce(this.history.performSteps([draft.base], steps));
    // `base` already has the other side's value. Without `seen`, the conflict lasts until the user answers it.
    this.store.enqueueSteps(
      undecided
        .flatMap((patch) => buildPatchSteps(draft.base, patch, context))
        .map(({ todo, command }) => ({ todo, command: { ...command, seen: undefined } })),
      { reason: 'It was changed elsewhere too.', isConflict: true },
    );
  }
}
