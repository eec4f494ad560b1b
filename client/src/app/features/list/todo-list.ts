import { Component, computed, DestroyRef, ElementRef, effect, inject, input, output, untracked } from '@angular/core';
import { IonIcon } from '@ionic/angular';
import { formatIsoDay, type Todo } from '@todo-stack/shared-types';
import { Clock } from '../../state/clock/clock';
import { Folds } from '../../state/preferences/folds';
import { TodoStore } from '../../state/todos/todo-store';
import { Selection } from '../menu/selection';
import { QuickAddState } from '../quick-add/quick-add-state';
import { OVERDUE, type View } from '../views/views';
import { DragController } from './drag-controller';
import { type DropContext, getMarkerOffset } from './drops';
import { SWIPE_THRESHOLD_PX } from './gestures';
import type { OutlineSection } from './outline';
import { RowCommands } from './row-commands';
import { RowFocus } from './row-focus';
import { RowKeys } from './row-keys';
import { findRowIndex, getTotalHeight, INDENT, layoutRows, type Row, type TodoRow as RowOfTodo } from './rows';
import { createTitleLineCounter } from './title-lines';
import { TodoRow } from './todo-row';
import { Viewport } from './viewport';

/** A virtualized list: it renders only the rows near the viewport, so its cost does not grow with the list. */
@Component({
  selector: 'app-todo-list',
  imports: [IonIcon, TodoRow],
  host: { '(scroll)': 'viewport.measure()' },
  templateUrl: './todo-list.html',
  styleUrl: './todo-list.css',
})
export class TodoList {
  readonly sections = input.required<readonly OutlineSection[]>();
  readonly view = input.required<View>();
  /** The list scrolls to its top when this changes. */
  readonly scrollKey = input.required<string>();
  readonly edit = output<Todo>();
  /** Emits when the focus moves above the first row, or no row is left to focus. */
  readonly exit = output();

  private readonly host = inject<ElementRef<HTMLElement>>(ElementRef).nativeElement;
  private readonly quickAddState = inject(QuickAddState);
  protected readonly selection = inject(Selection);
  private readonly store = inject(TodoStore);
  private readonly clock = inject(Clock);
  protected readonly folds = inject(Folds);

  protected readonly viewport = new Viewport(this.host);
  private readonly dropContext = computed<DropContext>(() => ({
    rows: this.rows(),
    view: this.view(),
    zone: this.clock.zone(),
    tree: this.store.tree(),
  }));
  private readonly dragController = new DragController(this.host, this.dropContext, {
    onSwipe: (row, dx) => {
      if (dx > SWIPE_THRESHOLD_PX) this.commands.toggleDone(row, [row.todo]);
      if (dx < -SWIPE_THRESHOLD_PX) this.commands.openMenu(row, [row.todo], 'date');
    },
    onLongPress: ({ todo }) => this.selection.toggle(todo),
    onDrop: (rows, drop) => this.commands.dropRows(rows, drop),
    onDropOutside: (rows, destination) => this.commands.dropOutside(rows, destination),
  });
  private readonly focus = new RowFocus(
    this.host,
    () => this.rows(),
    this.viewport,
    () => this.exit.emit(),
  );
  protected readonly commands = new RowCommands(this.focus, this.dropContext);
  protected readonly keys = new RowKeys(() => this.rows(), this.focus, this.commands);

  protected readonly indent = INDENT;
  protected readonly overdue = OVERDUE;
  protected readonly dragState = this.dragController.dragState;
  protected readonly rows = computed(() =>
    layoutRows(this.sections(), {
      viewKey: this.view().key,
      folded: this.folds.keys(),
      countTitleLines: createTitleLineCounter(this.viewport.width()),
    }),
  );
  protected readonly height = computed(() => getTotalHeight(this.rows()));
  /** The rows near the viewport, plus their sticky heading and the dragged row. */
  protected readonly renderedRows = computed(() => {
    const nearbyRows = this.viewport.getNearbyRows(this.rows());
    const draggedRow = this.dragState()?.row;
    const offscreenRows = draggedRow && !nearbyRows.some(({ key }) => key === draggedRow.key) ? [draggedRow] : [];
    return [...(nearbyRows[0]?.todo ? [nearbyRows[0].heading] : []), ...nearbyRows, ...offscreenRows];
  });
  /** The line that shows where the dragged rows will stand, and at which level. */
  protected readonly dropMarker = computed(() => {
    const drop = this.dragState()?.drop;
    return drop?.kind === 'order'
      ? { top: getMarkerOffset(drop, this.rows()), indents: drop.anchor.indents }
      : undefined;
  });
  protected readonly dropHeading = computed(() => {
    const drop = this.dragState()?.drop;
    return drop?.kind === 'day' ? drop.heading : undefined;
  });

  constructor() {
    // A todo that is folded away, or that another device has moved out of the view, leaves the selection.
    effect(() => {
      if (!this.selection.isActive()) return;
      const visibleKeys = new Set(this.rows().map(({ key }) => key));
      untracked(() => this.selection.retain(visibleKeys));
    });
    effect(() => {
      this.scrollKey();
      untracked(() => this.viewport.scrollToTop());
    });
    inject(DestroyRef).onDestroy(() => this.selection.clear());
  }

  /** Scrolls to a todo at most one screen away. Returns false if it is further away or inside a folded row. */
  revealNearby(key: string): boolean {
    const row = this.rows().find((candidate) => candidate.key === key);
    const isNear = row !== undefined && this.viewport.isWithinAScreen(row);
    if (isNear) this.viewport.scrollTo(row);
    return isNear;
  }

  focusFirstRow(): void {
    this.focus.moveTo(this.rows().find((row) => row.todo) ?? this.rows()[0]);
  }

  protected getAriaPosition(row: Row): number {
    return findRowIndex(this.rows(), row.top) + 1;
  }

  protected filterWritable(todos: readonly Todo[]): Todo[] {
    return todos.filter(({ listId }) => this.store.canWrite(listId));
  }

  protected handleRowClick({ shiftKey, ctrlKey, metaKey, detail }: MouseEvent, row: RowOfTodo): void {
    const { todo } = row;
    // Enter produces a click with a `detail` of 0, and opens the todo regardless of the selection.
    const isSelecting = shiftKey || ctrlKey || metaKey || (this.selection.isActive() && detail > 0);
    if (!isSelecting) this.edit.emit(todo);
    else if (todo.isLater) return;
    else if (shiftKey) this.commands.selectRangeTo(row);
    else this.selection.toggle(todo);
  }

  protected startAddingOnDay(day: number): void {
    this.quickAddState.startAdding({ dueDate: formatIsoDay(day) });
  }

  protected handlePointerDown(event: PointerEvent, row: RowOfTodo): void {
    const canMove = this.store.canWrite(row.todo.listId) && !row.todo.isLater;
    if (event.button === 0 && event.isPrimary && canMove) this.dragController.start(event, row);
  }
}
