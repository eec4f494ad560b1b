import { inject, type Signal, signal } from '@angular/core';
import { formatIsoDay } from '@todo-stack/shared-types';
import { formatTodoNames } from '../../state/actions/change-message';
import { Clock } from '../../state/clock/clock';
import { quoteText } from '../../ui/text-format';
import { Selection } from '../menu/selection';
import { type Drop, type DropContext, resolveDrop, selectRootRows } from './drops';
import { DRAG_THRESHOLD_PX, type Gesture, trackGesture } from './gestures';
import { findRowIndex, HEADING_HEIGHT, type TodoRow } from './rows';
import { getPixelsPerRem } from './title-lines';

/** Within `AUTOSCROLL_EDGE_PX` of its top or bottom, a drag scrolls the list by `AUTOSCROLL_STEP_PX` per frame. */
const AUTOSCROLL_EDGE_PX = 56;
const AUTOSCROLL_STEP_PX = 8;

/** The `dataset` of a drop target outside the list. `dropList` is empty for the personal list. */
export interface DropDestination {
  dropDay?: string;
  dropList?: string;
}

/** The state of a row that is being dragged or swiped. */
export interface DragState {
  row: TodoRow;
  /** The rows that a drop moves: the selection, if `row` is in it. */
  draggedRows: readonly TodoRow[];
  gesture: Gesture;
  /** The row's vertical offset from its layout position, in rem. */
  lift: number;
  drop?: Drop;
  /** Set while the pointer is outside the list. `element` is the drop target under the pointer, if any. */
  outside?: { element: HTMLElement | undefined };
}

interface DragCallbacks {
  onSwipe(row: TodoRow, dx: number): void;
  /** Called when a touch long press ends without movement. */
  onLongPress(row: TodoRow): void;
  onDrop(rows: readonly TodoRow[], drop: Drop): void;
  onDropOutside(rows: readonly TodoRow[], destination: DropDestination): void;
}

/** Tracks a row through a drag or a swipe. */
export class DragController {
  private readonly selection = inject(Selection);
  private readonly clock = inject(Clock);
  private readonly dragLabel = Object.assign(document.createElement('p'), { className: 'carried clip' });

  readonly dragState = signal<DragState | undefined>(undefined);

  constructor(
    private readonly list: HTMLElement,
    private readonly context: Signal<DropContext>,
    private readonly callbacks: DragCallbacks,
  ) {}

  start(downEvent: PointerEvent, row: TodoRow): void {
    const initialScrollTop = this.list.scrollTop;
    let latestGesture: Gesture | undefined;
    // Runs on every frame, since the list also scrolls while the pointer is stationary at its edge.
    const renderFrame = (): void => {
      if (!latestGesture) return;
      this.renderDragState(
        latestGesture.kind === 'drag'
          ? this.computeDragState(row, latestGesture, initialScrollTop)
          : { row, draggedRows: [], gesture: latestGesture, lift: 0 },
      );
      requestAnimationFrame(renderFrame);
    };
    trackGesture(downEvent, {
      move(gesture) {
        if (!latestGesture) requestAnimationFrame(renderFrame);
        latestGesture = gesture;
      },
      end: (gesture) => {
        latestGesture = undefined;
        this.renderDragState(undefined);
        if (!gesture) return;
        if (gesture.kind === 'swipe') this.callbacks.onSwipe(row, gesture.dx);
        else if (downEvent.pointerType !== 'mouse' && Math.hypot(gesture.dx, gesture.dy) < DRAG_THRESHOLD_PX)
          this.callbacks.onLongPress(row);
        else this.dropRows(this.computeDragState(row, gesture, initialScrollTop));
      },
    });
  }

  private dropRows({ draggedRows, drop, outside }: DragState): void {
    if (draggedRows.length === 0) return;
    if (outside?.element) this.callbacks.onDropOutside(draggedRows, outside.element.dataset);
    else if (drop) this.callbacks.onDrop(draggedRows, drop);
  }

  private computeDragState(row: TodoRow, gesture: Gesture, initialScrollTop: number): DragState {
    const { rows } = this.context();
    // The rows are looked up again, since a sync may have changed them during the drag.
    const isDragged = (key: string): boolean =>
      this.selection.has(row.key) ? this.selection.has(key) : key === row.key;
    const draggedRows = rows.flatMap((other) => (other.todo && isDragged(other.key) ? other : []));
    const { top, bottom, left } = this.list.getBoundingClientRect();
    if (gesture.x < left || gesture.y < top) {
      const element = document
        .elementFromPoint(gesture.x, gesture.y)
        ?.closest<HTMLElement>('[data-drop-day], [data-drop-list]');
      if (element || gesture.x < left)
        return { row, draggedRows, gesture, lift: 0, outside: { element: element ?? undefined } };
    }
    const direction = Number(gesture.y > bottom - AUTOSCROLL_EDGE_PX) - Number(gesture.y < top + AUTOSCROLL_EDGE_PX);
    if (Math.sign(gesture.dy) === direction) this.list.scrollTop += direction * AUTOSCROLL_STEP_PX;
    const rem = getPixelsPerRem();
    const lift = (gesture.dy + this.list.scrollTop - initialScrollTop) / rem;
    return { row, draggedRows, gesture, lift, drop: this.findDrop(draggedRows, Math.min(gesture.y, bottom) - top) };
  }

  /** `pointerY` is the distance in pixels from the list's top edge. A row that is scrolled out of sight is no target. */
  private findDrop(draggedRows: readonly TodoRow[], pointerY: number): Drop | undefined {
    const [{ rows }, rem] = [this.context(), getPixelsPerRem()];
    const offset = (pointerY + this.list.scrollTop) / rem;
    const row = rows[findRowIndex(rows, offset)] ?? rows.at(-1);
    if (!row || pointerY < 0) return undefined;
    const isUnderStickyHeading = pointerY < HEADING_HEIGHT * rem;
    const target = isUnderStickyHeading && row.todo ? row.heading : row;
    return resolveDrop(draggedRows, target, offset < row.top + row.height / 2 ? 'before' : 'after', this.context());
  }

  private renderDragState(dragState: DragState | undefined): void {
    const [previousElement, hoveredElement] = [this.dragState()?.outside?.element, dragState?.outside?.element];
    if (previousElement !== hoveredElement) previousElement?.removeAttribute('data-over');
    hoveredElement?.setAttribute('data-over', '');
    this.dragState.set(dragState);
    const text = dragState && this.formatLabel(dragState);
    if (!text) {
      this.dragLabel.remove();
      return;
    }
    this.dragLabel.textContent = text;
    document.body.append(this.dragLabel);
    // Above the pointer, where a finger does not cover it.
    const x = Math.min(dragState.gesture.x, innerWidth - this.dragLabel.offsetWidth - 2 * getPixelsPerRem());
    this.dragLabel.style.translate = `${x}px calc(${dragState.gesture.y}px - 4rem)`;
  }

  /** The label that follows the pointer. It says what a drop would change besides the order, or else what is dragged. */
  private formatLabel({ draggedRows, drop, outside }: DragState): string | undefined {
    const name = formatTodoNames(draggedRows.map(({ todo }) => todo));
    const prefix = draggedRows.length > 1 ? `Move ${name}` : 'Move';
    if (drop?.kind === 'day')
      return `${prefix} to ${drop.day === undefined ? 'No date' : this.clock.formatDateTime(formatIsoDay(drop.day))}`;
    const newParent = drop?.anchor.parent;
    const reparentedRow = drop && selectRootRows(draggedRows).find(({ parent }) => parent !== newParent);
    const namedParent = reparentedRow && (newParent ?? reparentedRow.parent);
    if (namedParent) return `${prefix} ${newParent ? 'under' : 'out of'} ${quoteText(namedParent.todo.description)}`;
    return outside || draggedRows.length > 1 ? name : undefined;
  }
}
