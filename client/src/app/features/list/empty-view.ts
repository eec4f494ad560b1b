import { Component, inject, input } from '@angular/core';
import { RouterLink } from '@angular/router';
import { IonButton, IonRouterLink } from '@ionic/angular';
import { Session } from '../../platform/auth/session';
import { TodoStore } from '../../state/todos/todo-store';
import { EmptyState } from '../../ui/empty-state';
import { QuickAddState } from '../quick-add/quick-add-state';
import { NoMatches } from '../search/no-matches';
import type { Listing } from './listing';

/** The empty state of a view or a search, with suggested actions. */
@Component({
  selector: 'app-empty-view',
  imports: [EmptyState, IonButton, IonRouterLink, NoMatches, RouterLink],
  template: `
    @let view = listing().view();
    @if (listing().isSearching()) {
      <app-no-matches [search]="listing().search" />
    } @else if (listing().list(); as list) {
      <app-empty-state icon="people-outline" heading="Nothing to do" text="What any member adds to this list shows here.">
        @if (list.role === 'owner' && session.isSignInRequired) {
          <ion-button fill="outline" [routerLink]="['/lists', list.id]">Invite someone</ion-button>
        }
      </app-empty-state>
    } @else if (view.empty && store.todos().length > 0) {
      <app-empty-state icon="checkmark-done-outline" [heading]="view.empty.heading" [text]="view.empty.text" />
    } @else {
      <app-empty-state icon="checkmark-done-outline" heading="Nothing to do" text="Write a todo as you would say it, like “Dentist next tue 9:30”. Or paste a list, or bring yours over from Todoist or another app.">
        <div class="actions">
          <ion-button (click)="quickAddState.startAdding({})">Write a todo</ion-button>
          <ion-button fill="outline" routerLink="/transfer">Import a file</ion-button>
        </div>
      </app-empty-state>
    }
  `,
})
export class EmptyView {
  readonly listing = input.required<Listing>();

  protected readonly store = inject(TodoStore);
  protected readonly session = inject(Session);
  protected readonly quickAddState = inject(QuickAddState);
}
