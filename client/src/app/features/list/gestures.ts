/** The minimum pointer movement that starts a gesture, and the minimum distance that completes a swipe. */
export const DRAG_THRESHOLD_PX = 8;
export const SWIPE_THRESHOLD_PX = 80;
/** A touch that is stationary this long starts a drag. One that moves sooner scrolls or swipes. */
const LONG_PRESS_MS = 350;

export interface Gesture {
  kind: 'drag' | 'swipe';
  /** The pointer's displacement since `pointerdown`. */
  dx: number;
  dy: number;
  /** The pointer's position in the viewport. */
  x: number;
  y: number;
}

export interface GestureListener {
  move(gesture: Gesture): void;
  /** `gesture` is undefined if the pointer was cancelled or no gesture started. */
  end(gesture: Gesture | undefined): void;
}

/** Tracks the pointer of `downEvent`. A mouse drags; a touch swipes, or drags after a long press. */
export function trackGesture(downEvent: PointerEvent, listener: GestureListener): void {
  const abortController = new AbortController();
  const options = { signal: abortController.signal, passive: false };
  let gesture: Gesture | undefined;
  const emitGesture = (kind: Gesture['kind'], { clientX, clientY }: PointerEvent): void => {
    gesture = { kind, dx: clientX - downEvent.clientX, dy: clientY - downEvent.clientY, x: clientX, y: clientY };
    listener.move(gesture);
  };
  const isTouch = downEvent.pointerType !== 'mouse';
  const longPressTimer = isTouch ? setTimeout(() => emitGesture('drag', downEvent), LONG_PRESS_MS) : undefined;

  function handlePointerMove(event: PointerEvent): void {
    const [distanceX, distanceY] = [
      Math.abs(event.clientX - downEvent.clientX),
      Math.abs(event.clientY - downEvent.clientY),
    ];
    if (!gesture && Math.max(distanceX, distanceY) < DRAG_THRESHOLD_PX) return;
    clearTimeout(longPressTimer);
    if (gesture || !isTouch || distanceX > distanceY) emitGesture(gesture?.kind ?? (isTouch ? 'swipe' : 'drag'), event);
  }
  function handlePointerEnd({ type }: PointerEvent): void {
    clearTimeout(longPressTimer);
    abortController.abort();
    // Suppresses the click that ends the gesture, which would open the todo.
    if (gesture) {
      const captureOptions = { capture: true, signal: AbortSignal.timeout(0) };
      addEventListener('click', (click) => click.stopPropagation(), captureOptions);
      // After a long press, the browser may dispatch that click later.
      if (isTouch)
        addEventListener('touchend', (touch) => touch.cancelable && touch.preventDefault(), {
          ...captureOptions,
          passive: false,
          once: true,
          signal: AbortSignal.timeout(100),
        });
    }
    listener.end(type === 'pointerup' ? gesture : undefined);
  }
  addEventListener('pointermove', handlePointerMove, options);
  addEventListener('pointerup', handlePointerEnd, options);
  addEventListener('pointercancel', handlePointerEnd, options);
  // Prevents scrolling and the context menu during a gesture.
  for (const type of ['touchmove', 'contextmenu'])
    addEventListener(type, (event) => gesture && event.preventDefault(), options);
}
