import { Injectable, inject, signal } from '@angular/core';
import { Router } from '@angular/router';
import { TodoStore } from '../../state/todos/todo-store';
import { buildListViewQuery, type ViewQuery } from '../views/views';

/** The timeout for the second key of a G chord. */
const CHORD_TIMEOUT_MS = 2000;
const VIEW_QUERY_BY_KEY: Partial<Record<string, ViewQuery>> = {
  t: {},
  u: { view: 'upcoming' },
  a: { view: 'assigned' },
  i: buildListViewQuery(undefined),
};

/** Whether the event's target is in a form control or a dialog, where shortcuts do not apply. */
export function isInInputOrDialog({ target }: KeyboardEvent): boolean {
  return (
    !(target instanceof Element) || target.closest('input, select, textarea, dialog, ion-modal, ion-alert') !== null
  );
}

/** The keyboard shortcuts that work on every page. */
@Injectable({ providedIn: 'root' })
export class AppKeys {
  private readonly router = inject(Router);
  private readonly store = inject(TodoStore);
  private chordDeadline = 0;

  readonly isListOpen = signal(false);

  /** Must run before a row's key handler, which binds T to another action. */
  handleKeydown(event: KeyboardEvent): void {
    if (isInInputOrDialog(event) || event.ctrlKey || event.metaKey || event.altKey || event.key === 'Shift') return;
    const { key, timeStamp } = event;
    const isInChord = timeStamp < this.chordDeadline;
    this.chordDeadline = key === 'g' ? timeStamp + CHORD_TIMEOUT_MS : 0;
    if (isInChord) this.navigateByKey(key);
    else if (key === '?') this.isListOpen.set(true);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  private navigateByKey(key: string): void {
    const list = this.store.lists()[Number(key) - 1];
    const queryParams = list ? buildListViewQuery(list.id) : VIEW_QUERY_BY_KEY[key];
    if (queryParams) void this.router.navigate(['/'], { queryParams });
  }
}
