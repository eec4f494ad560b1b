const MAX_LINES = 3;
/** The combined width of a row's margins, checkbox and buttons, in rem. */
const ROW_CONTROLS_WIDTH = 7;
/** Lines break between words, and so are seldom full. */
const WORD_WRAP_FACTOR = 1.12;
/** An upper bound on the average character width, in rem. Most titles fit within it, and need no measuring. */
const MAX_AVERAGE_CHARACTER_WIDTH = 0.95;

/** More characters than `MAX_LINES` lines can hold. */
const MAX_MEASURED_CHARACTERS = 400;

/** The widths in pixels of single characters and of whole titles. */
const widthCache = new Map<string, number>();
let canvasContext: CanvasRenderingContext2D | null | undefined;

export function getPixelsPerRem(): number {
  return Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
}

/**
 * Returns a function that estimates a title's line count for `listWidth` (in rem). It does not use the DOM layout,
 * since rows that are not rendered also need a height.
 */
export function createTitleLineCounter(listWidth: number): (title: string, reservedWidth: number) => number {
  const rem = getPixelsPerRem();
  return (title, reservedWidth) => {
    const availableWidth = listWidth - ROW_CONTROLS_WIDTH - reservedWidth;
    if (title.length * MAX_AVERAGE_CHARACTER_WIDTH < availableWidth) return 1;
    const width = (widthCache.get(title) ?? measureTitleWidth(title)) / rem;
    return width < availableWidth
      ? 1
      : Math.min(MAX_LINES, Math.ceil((width * WORD_WRAP_FACTOR) / Math.max(availableWidth, 1)));
  };
}

/** Sums cached character widths, which is many times faster than measuring each title, and accurate enough. */
function measureTitleWidth(title: string): number {
  canvasContext ??= createCanvasContext();
  let width = 0;
  for (const character of title.slice(0, MAX_MEASURED_CHARACTERS)) {
    if (!widthCache.has(character)) widthCache.set(character, canvasContext?.measureText(character).width ?? 0);
    width += widthCache.get(character) ?? 0;
  }
  widthCache.set(title, width);
  return width;
}

function createCanvasContext(): CanvasRenderingContext2D | null {
  const context = document.createElement('canvas').getContext('2d');
  if (context) context.font = getComputedStyle(document.body).font;
  return context;
}
