import { Component, computed, inject, input } from '@angular/core';
import { IonButton } from '@ionic/angular';
import { EDITABLE_FIELDS, routes, SIGN_IN_CLIENT, type Todo, TodoEvent } from '@todo-stack/shared-types';
import { Api } from '../../platform/api/api';
import { PAGE_SIZE, PagedList } from '../../platform/api/paged-list';
import { Clock } from '../../state/clock/clock';
import { Members } from '../../state/lists/members';
import { LoadState } from '../../ui/load-state';
import { EVENT_NAMES } from '../shared/event-names';
import { FieldFormatter } from './field-formatter';

interface FieldChange {
  label: string;
  before: string;
  after: string;
}

/** A todo's history events, newest first. */
@Component({
  selector: 'app-history',
  imports: [IonButton, LoadState],
  template: `
    <app-load-state [source]="events.source" [lines]="3" />
    @if (events.items().length > 0) {
      <ol aria-label="History" tabindex="0">
        @for (event of visibleEvents(); track event.id) {
          <li>
            <p>
              <b>{{ eventNames[event.type] }}{{ formatActor(event) }}</b>&ngsp;
              <span class="muted">{{ clock.formatDateTime(event.time) }}{{ isFromApiKey(event) ? ' · with an API key' : '' }}</span>
            </p>
            @for (change of listFieldChanges(event); track change.label) {
              <p class="change">
                <span class="muted">{{ change.label }}:</span>&ngsp;<del>{{ change.before }}</del> →
                <ins>{{ change.after }}</ins>
              </p>
            }
          </li>
        }
      </ol>
    } @else if (events.source.hasValue()) {
      <p class="muted">No changes are recorded yet. A new one takes a moment to appear here.</p>
    }
    @if (events.hasMore()) {
      <ion-button fill="outline" size="small" (click)="events.loadMore()">Show older</ion-button>
    }
  `,
  styles: `
    li { position: relative; margin-inline-start: 0.3125rem; padding: 0 0 1.25rem 1.25rem; font-size: 0.875rem; }
    li::before, li:not(:last-child)::after { content: ""; position: absolute; }
    li::before { inset: 0.375rem auto auto -0.25rem; width: 0.5625rem; height: 0.5625rem; border-radius: 50%; background: var(--accent); }
    li::after { inset: 1.25rem auto 0 0; border-left: 1px solid var(--line-strong); }
    b { margin-inline-end: 0.25rem; }
    .change { margin-top: 0.25rem; overflow-wrap: anywhere; }
    del, ins { white-space: pre-wrap; }
    del { color: var(--muted); }
    ins { text-decoration: none; }
  `,
})
export class History {
  readonly todo = input.required<Todo>();

  private readonly api = inject(Api);
  private readonly members = inject(Members);
  private readonly formatter = inject(FieldFormatter);
  protected readonly clock = inject(Clock);
  protected readonly eventNames = EVENT_NAMES;
  protected readonly events = new PagedList((count) =>
    this.api.listFirst(
      routes.listHistory,
      TodoEvent,
      { list: this.todo().listId, query: { todo: this.todo().id, limit: `${PAGE_SIZE}` } },
      count,
    ),
  );

  /** Omits events that changed only `position`. */
  protected readonly visibleEvents = computed(() =>
    this.events.items().filter(({ data }) => `${Object.keys(data.previous ?? {})}` !== 'position'),
  );

  /** Returns an empty string for the personal list, and for reminder and archive events, which have no actor. */
  protected formatActor({ type, listid, userid }: TodoEvent): string {
    if (!listid || type === 'todo.reminder' || type === 'todo.archived') return '';
    const name = this.members.getDisplayName(listid, userid) ?? 'a former member';
    return ` by ${name === 'You' ? 'you' : name}`;
  }

  protected isFromApiKey({ data }: TodoEvent): boolean {
    return data.client !== undefined && data.client !== SIGN_IN_CLIENT;
  }

  protected listFieldChanges({ type, data: { todo, previous = {} } }: TodoEvent): FieldChange[] {
    const impliedField = type === 'todo.completed' ? 'done' : undefined;
    return EDITABLE_FIELDS.filter((field) => field in previous && field !== impliedField && field !== 'position')
      .map(
        (field) => ({
          label: this.formatter.getLabel(field),
          before: this.formatter.formatValue(field, previous[field], todo.listId),
          after: this.formatter.formatValue(field, todo[field], todo.listId),
        }),
        // A `repeat` whose time alone changed formats identically. The `dueDate` change shows the new time.
      )
      .filter(({ before, after }) => before !== after);
  }
}
