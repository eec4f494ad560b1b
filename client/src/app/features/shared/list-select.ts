import { Component, computed, inject, input, model } from '@angular/core';
import { ALL_LISTS } from '@todo-stack/shared-types';
import { TodoStore } from '../../state/todos/todo-store';
import { Field } from '../../ui/field';

/** A list selector. It is hidden if the user has no shared list to select, unless `offersAll` is set. */
@Component({
  selector: 'app-list-select',
  imports: [Field],
  template: `
    @if (lists().length > 0 || offersAll()) {
      <app-field [label]="label()">
        <select #control class="input" (change)="listId.set(control.value || undefined)">
          <option value="">Todos</option>
          @for (list of lists(); track list.id) {
            <option [value]="list.id" [selected]="list.id === listId()">{{ list.name }}</option>
          }
          @if (offersAll()) {
            <option [value]="allLists" [selected]="listId() === allLists">All lists</option>
          }
        </select>
      </app-field>
    }
  `,
  styles: ':host { display: contents; }',
})
export class ListSelect {
  readonly label = input('List');
  readonly listId = model.required<string | undefined>();
  /** Leaves out the lists that the user can only read. */
  readonly forWriting = input(false);
  readonly offersAll = input(false);

  private readonly store = inject(TodoStore);
  protected readonly allLists = ALL_LISTS;
  protected readonly lists = computed(() =>
    this.store.lists().filter(({ id }) => !this.forWriting() || this.store.canWrite(id)),
  );
}
