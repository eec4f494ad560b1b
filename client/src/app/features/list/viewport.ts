import { DestroyRef, inject, signal } from '@angular/core';
import { findRowIndex, HEADING_HEIGHT, type Row } from './rows';
import { getPixelsPerRem } from './title-lines';

/** How far beyond each edge rows are rendered, in rem, so that they exist before scrolling or Tab reaches them. */
const OVERSCAN = 16;
/** The maximum width of `.column`, minus its padding on a wide screen. */
const MAX_WIDTH = 46;

/** Tracks the visible range of the list. Lengths are in rem, like those of the rows. */
export class Viewport {
  private readonly edges = signal({ top: 0, bottom: innerHeight / getPixelsPerRem() });
  readonly width = signal(Math.min(MAX_WIDTH, innerWidth / getPixelsPerRem()));

  constructor(private readonly list: HTMLElement) {
    const observer = new ResizeObserver(() => this.measure());
    observer.observe(list);
    inject(DestroyRef).onDestroy(() => observer.disconnect());
  }

  measure(): void {
    const rem = getPixelsPerRem();
    const top = this.list.scrollTop / rem;
    this.edges.set({ top, bottom: top + this.list.clientHeight / rem });
    this.width.set(Math.min(MAX_WIDTH, this.list.clientWidth / rem));
  }

  /** Returns the visible rows, plus those within `OVERSCAN` of the viewport. */
  getNearbyRows(rows: readonly Row[]): Row[] {
    const { top, bottom } = this.edges();
    return rows.slice(findRowIndex(rows, top - OVERSCAN), findRowIndex(rows, bottom + OVERSCAN) + 1);
  }

  isWithinAScreen(row: Row): boolean {
    const { top, bottom } = this.edges();
    return row.top > 2 * top - bottom && row.top < 2 * bottom - top;
  }

  scrollToTop(): void {
    // Setting `scrollTop` forces a layout.
    if (this.edges().top === 0) return;
    this.list.scrollTop = 0;
    this.measure();
  }

  /** Scrolls the minimum distance that shows `row` below the sticky heading. */
  scrollTo(row: Row): void {
    const rem = getPixelsPerRem();
    const minScrollTop = (row.top + row.height) * rem - this.list.clientHeight;
    const maxScrollTop = (row.top - (row.todo ? HEADING_HEIGHT : 0)) * rem;
    this.list.scrollTop = Math.min(Math.max(this.list.scrollTop, minScrollTop), maxScrollTop);
    this.measure();
  }
}
