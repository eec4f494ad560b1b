/** A second tap within this time and distance of the first belongs to a double tap. */
const DOUBLE_TAP = { ms: 500, pixels: 20 };
const CONTROL_SELECTOR = 'button, a, label, summary, input, select, textarea';
const CHECKBOX_SELECTOR = '[role="checkbox"], [type="checkbox"]';

interface Tap {
  event: MouseEvent;
  control: Element | undefined;
}

/**
 * Makes a double tap act once, anywhere in the app. Its second click is dropped if it lands on another control, as when
 * the first removed its row, or on the same checkbox. Any other control that stays, such as "Next month", takes both.
 */
export function suppressDoubleTaps(): void {
  let previousTap: Tap | undefined;
  let pointerType: string | undefined;
  addEventListener('pointerdown', (event) => (pointerType = event.pointerType), { capture: true, passive: true });

  function handleClick(event: MouseEvent): void {
    const tapPointerType = pointerType;
    pointerType = undefined;
    // A click from a key, a label or a script has no `pointerdown` of its own.
    if (tapPointerType === undefined || event.detail === 0) return;
    const tap = { event, control: findControl(event) };
    // For a mouse, the system's double-click setting also applies. Not every browser counts taps.
    const canBeSecond = tapPointerType !== 'mouse' || event.detail > 1;
    if (canBeSecond && previousTap && isAccidentalRepeat(previousTap, tap)) {
      event.stopImmediatePropagation();
      event.preventDefault();
    } else previousTap = tap;
  }
  addEventListener('click', handleClick, true);
}

function findControl(event: MouseEvent): Element | undefined {
  return event
    .composedPath()
    .filter((target) => target instanceof Element)
    .find((element) => element.matches(CONTROL_SELECTOR));
}

/** Compares event timestamps, since a busy device may dispatch the second click late. */
function isAccidentalRepeat(first: Tap, second: Tap): boolean {
  const distance = Math.hypot(second.event.clientX - first.event.clientX, second.event.clientY - first.event.clientY);
  if (second.event.timeStamp - first.event.timeStamp > DOUBLE_TAP.ms || distance > DOUBLE_TAP.pixels) return false;
  return second.control !== first.control || second.control?.matches(CHECKBOX_SELECTOR) === true;
}
