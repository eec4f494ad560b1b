import { Component, computed, effect, inject, linkedSignal, viewChild } from '@angular/core';
import { IonIcon } from '@ionic/angular';
import { PRIORITIES, type Priority, type Todo } from '@todo-stack/shared-types';
import { hasTag, type Schedule } from '@todo-stack/shared-types/rules';
import { TodoActions } from '../../state/actions/todo-actions';
import { Clock } from '../../state/clock/clock';
import { FieldActions } from '../../state/edits/field-actions';
import { Members } from '../../state/lists/members';
import { Categories } from '../../state/todos/categories';
import { TodoStore } from '../../state/todos/todo-store';
import { Popover } from '../../ui/popover';
import { capitalize, formatCount } from '../../ui/text-format';
import { DatePicker } from '../pickers/date-picker';
import { NamePicker } from '../pickers/name-picker';
import { QuickAddState } from '../quick-add/quick-add-state';
import { type MenuPane, Menus } from './menus';
import { Selection } from './selection';

const TITLE_PREFIXES: Record<MenuPane, string> = {
  all: '',
  date: 'Schedule',
  priority: 'Priority of',
  assign: 'Assign',
  move: 'Move',
  tags: 'Tag',
};

interface MenuOption {
  label: string;
  icon: string;
  isChosen: boolean;
  isHigh?: boolean;
  apply(): void;
}

/** The context menu: all actions for one todo, or one field for several. */
@Component({
  selector: 'app-todo-menu',
  imports: [DatePicker, IonIcon, NamePicker, Popover],
  templateUrl: './todo-menu.html',
  styles: `
    :host { display: contents; }
    p { padding: 0.375rem 0.625rem; }
    fieldset { padding: 0 0.625rem 0.625rem; }
    legend { margin-bottom: 0.25rem; color: var(--muted); font-size: 0.75rem; font-weight: 500; }
    .chip { flex: auto; justify-content: center; padding-inline: 0.4375rem; }
    .choices { max-height: 7rem; overflow-y: auto; }
    .choices .chip { outline-offset: -2px; }
    hr { width: 100%; height: 1px; margin-block: 0.25rem; border: 0; background: var(--line); }
    .high { --tone: var(--high); }
    .delete { --tone: var(--danger); color: var(--danger); }
  `,
})
export class TodoMenu {
  protected readonly menus = inject(Menus);
  protected readonly clock = inject(Clock);
  protected readonly categories = inject(Categories);
  private readonly store = inject(TodoStore);
  private readonly members = inject(Members);
  private readonly actions = inject(TodoActions);
  private readonly fieldActions = inject(FieldActions);
  private readonly selection = inject(Selection);
  private readonly quickAddState = inject(QuickAddState);
  private readonly popover = viewChild.required(Popover);

  protected readonly pane = linkedSignal(() => this.menus.request()?.pane ?? 'all');
  /** The current versions, since another device may change the todos while the menu is open. */
  protected readonly todos = computed(() =>
    (this.menus.request()?.todos ?? [])
      .flatMap((todo) => this.store.findCurrent(todo) ?? [])
      .filter(({ listId }) => this.store.canWrite(listId)),
  );
  protected readonly singleTodo = computed(() => (this.todos().length === 1 ? this.todos()[0] : undefined));
  protected readonly title = computed(() =>
    `${TITLE_PREFIXES[this.pane()]} ${this.singleTodo()?.description ?? formatCount(this.todos().length, 'todo')}`.trim(),
  );
  /** False if any todo repeats, since clearing its date would end the series. */
  protected readonly canClear = computed(
    () => this.todos().some(({ dueDate }) => dueDate) && this.everyTodo(({ repeat }) => !repeat),
  );
  protected readonly tags = computed(
    () => this.todos()[0]?.tags?.filter((tag) => this.everyTodo((todo) => hasTag(todo, tag))) ?? [],
  );

  protected readonly priorities = computed(() =>
    [...PRIORITIES].reverse().map(
      (priority: Priority): MenuOption => ({
        label: capitalize(priority),
        icon: { high: 'flag', normal: 'flag-outline', low: 'arrow-down' }[priority],
        isHigh: priority === 'high',
        isChosen: this.everyTodo((todo) => todo.priority === priority),
        apply: () => this.fieldActions.setPriority(this.todos(), priority),
      }),
    ),
  );
  /** The users who can be assigned in every todo's list. */
  protected readonly assigneeOptions = computed(() => {
    const listId = this.todos()[0]?.listId;
    const ids = this.members.getAssignable(listId).map(({ id }) => id);
    const common = ids.filter((id) =>
      this.everyTodo((todo) => this.members.getAssignable(todo.listId).some((member) => member.id === id)),
    );
    return (common.length > 0 ? [...common, undefined] : []).map(
      (id): MenuOption => ({
        label: this.members.getDisplayName(listId, id) ?? 'Nobody',
        icon: id ? 'person-outline' : 'close',
        isChosen: this.everyTodo(({ assignee }) => assignee === id),
        apply: () => this.fieldActions.assign(this.todos(), id),
      }),
    );
  });
  protected readonly lists = computed(() =>
    this.store.getWritableListIds().map(
      (id): MenuOption => ({
        label: this.store.getListName(id),
        icon: id ? 'people-outline' : 'file-tray-outline',
        isChosen: this.everyTodo(({ listId }) => listId === id),
        apply: () => this.actions.move(this.todos(), id),
      }),
    ),
  );
  protected readonly options = computed(() =>
    this.pane() === 'move' ? this.lists() : this.pane() === 'assign' ? this.assigneeOptions() : this.priorities(),
  );

  constructor() {
    effect(() => this.todos().length === 0 && this.menus.request.set(undefined));
  }

  protected selectOption({ isChosen, apply }: MenuOption): void {
    if (isChosen) this.popover().close();
    else this.applyAndClose(apply);
  }

  protected async scheduleTodos(schedule: Schedule): Promise<void> {
    const [request, todos] = [this.menus.request(), this.todos()];
    this.popover().close();
    const undoEntry = await this.fieldActions.schedule(todos, schedule);
    request?.onDone?.(undoEntry !== undefined);
  }

  protected toggleTag(tag: string): void {
    this.applyAndClose(() => this.fieldActions.setTag(this.todos(), tag, !this.everyTodo((todo) => hasTag(todo, tag))));
  }

  protected skipOccurrence(todo: Todo): void {
    this.applyAndClose(() => this.actions.skip(todo));
  }

  protected deleteTodos(): void {
    this.applyAndClose(() => this.actions.remove(this.todos()));
  }

  protected selectTodo(todo: Todo): void {
    this.popover().close();
    this.selection.toggle(todo);
  }

  protected startAddingSubtask(todo: Todo): void {
    this.popover().close();
    this.quickAddState.startAdding({ parent: todo });
  }

  private everyTodo(predicate: (todo: Todo) => boolean): boolean {
    return this.todos().every(predicate);
  }

  private applyAndClose(apply: () => void): void {
    const request = this.menus.request();
    apply();
    this.popover().close();
    request?.onDone?.(true);
  }
}
