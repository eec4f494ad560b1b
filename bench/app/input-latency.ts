import type { Page } from 'playwright-core';
import { computeMedian } from '../support/metrics.ts';

/** The first letters of this query match every todo, and the whole query matches only a few. */
const SEARCH_QUERY = 'plumber created:>2020-01-01 kitchen 1234';
const CLICK_COUNT = 15;
const PAUSE_MS = 700;

export interface Latency {
  medianMs: number;
  slowestMs: number;
}

/**
 * Builds a page script that measures from the next event of `type` to the end of the following frame, and records the
 * summary text that this frame shows.
 */
function buildLatencyScript(type: 'input' | 'click'): string {
  return `void (window.answer = new Promise((resolve) => addEventListener('${type}', ({ timeStamp }) =>
    requestAnimationFrame(() => {
      const summary = document.querySelector('h1 + p').textContent;
      setTimeout(() => resolve({ ms: performance.now() - timeStamp, summary }));
    }), { once: true })))`;
}

async function measureEventLatency(
  page: Page,
  type: 'input' | 'click',
  triggerEvent: () => Promise<void>,
): Promise<number> {
  await page.evaluate(buildLatencyScript(type));
  await triggerEvent();
  const { ms, summary } = await page.evaluate<{ ms: number; summary: string }>('window.answer');
  await page.waitForTimeout(PAUSE_MS);
  if (summary !== (await page.locator('h1 + p').textContent()))
    throw new Error('The timed frame did not show the result');
  return ms;
}

function summarizeLatency(durations: number[]): Latency {
  return { medianMs: computeMedian(durations), slowestMs: Math.max(...durations) };
}

/** Measures from each keystroke of a search to the frame that shows its results. */
export async function measureKeystrokes(page: Page): Promise<Latency> {
  await page.getByLabel('Search todos').focus();
  await page.waitForTimeout(PAUSE_MS);
  const durations: number[] = [];
  for (const letter of SEARCH_QUERY)
    durations.push(await measureEventLatency(page, 'input', () => page.keyboard.type(letter)));
  await page.keyboard.press('Escape');
  return summarizeLatency(durations);
}

/** Measures from a click on a todo's checkbox to the frame that shows the todo as done. */
export async function measureCheckboxClicks(page: Page): Promise<Latency> {
  const checkbox = page.locator('[aria-posinset="3"] [role="checkbox"]');
  const durations: number[] = [];
  for (let round = 0; round < CLICK_COUNT; round++)
    durations.push(await measureEventLatency(page, 'click', () => checkbox.click()));
  return summarizeLatency(durations);
}
