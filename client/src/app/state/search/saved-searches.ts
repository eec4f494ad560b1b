import { computed, Injectable, inject } from '@angular/core';
import { MAX_FILTERS, type RecordByKind, renameSearchTerms, type TermRename } from '@todo-stack/shared-types';
import {
  buildAddRecordStep,
  buildDeleteRecordStep,
  buildEditRecordStep,
  findRecordByName,
  type RecordStep,
} from '@todo-stack/shared-types/records';
import { Notices } from '../../ui/notices';
import { quoteText } from '../../ui/text-format';
import { UndoHistory } from '../actions/undo-history';
import { RecordStore } from '../records/record-store';

/** The searches in the menu, from the synced `filter` records. Each change is a command, and can be undone. */
@Injectable({ providedIn: 'root' })
export class SavedSearches {
  private readonly filters = inject(RecordStore).selectKind('filter');
  private readonly history = inject(UndoHistory);
  private readonly notices = inject(Notices);

  readonly all = computed(() =>
    this.filters().toSorted((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true })),
  );

  getName(q: string): string | undefined {
    return this.findByQuery(q)?.name;
  }

  /** Saves the query `q` as `name`, or renames it if it is already saved. Returns false if that is not possible. */
  save(q: string, name: string): boolean {
    const [filter, context] = [this.findByQuery(q), this.history.createCommandContext()];
    const otherFilters = this.all().filter((other) => other !== filter);
    const sameName = findRecordByName(otherFilters, name);
    if (sameName || otherFilters.length >= MAX_FILTERS) {
      const reason = sameName
        ? `Another one is called ${quoteText(sameName.name)}.`
        : `You have ${MAX_FILTERS}, which is the most.`;
      this.notices.showMessage(`The search was not saved. ${reason}`);
      return false;
    }
    const step = filter
      ? buildEditRecordStep(filter, { name }, context)
      : buildAddRecordStep({ kind: 'filter', id: context.newId(), name, q }, context);
    this.performStep(step, `Saved ${quoteText(name)}`);
    return true;
  }

  remove(q: string): void {
    const filter = this.findByQuery(q);
    if (filter)
      this.performStep(
        buildDeleteRecordStep(filter, this.history.createCommandContext()),
        `Removed ${quoteText(filter.name)}`,
      );
  }

  /** Returns the steps that make the saved searches follow a renamed category, tag or list. */
  buildRenameSteps(rename: TermRename): RecordStep[] {
    return this.all().flatMap((filter) => {
      const q = renameSearchTerms(filter.q, rename);
      return q === filter.q ? [] : buildEditRecordStep(filter, { q }, this.history.createCommandContext());
    });
  }

  private findByQuery(q: string): RecordByKind<'filter'> | undefined {
    return this.all().find((filter) => filter.q.trim() === q.trim());
  }

  private performStep(step: RecordStep, message: string): void {
    this.history.announce(this.history.performRecordSteps(quoteText(step.record.name), [step]), message);
  }
}
