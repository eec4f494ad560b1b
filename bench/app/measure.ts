import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { BrowserContext, Page } from 'playwright-core';
import { launchWithProfile } from '../../test/browser/support/chromium.ts';
import { computeMedian, logProgress } from '../support/metrics.ts';
import { type BenchStack, startBenchStack } from '../support/stack.ts';
import { buildSampleTodos, createUser } from '../support/users.ts';
import { type Latency, measureCheckboxClicks, measureKeystrokes } from './input-latency.ts';

const TODO_COUNT = 3000;
const LARGE_TODO_COUNT = 10_000;
const RELOAD_COUNT = 15;

export interface AppMetrics {
  /** Gzipped size of the page and of the scripts and styles that it fetches before it shows todos. */
  firstLoadKb: number;
  /** From the start of the navigation to the frame after the first row is rendered. */
  reloadMs: number;
  keystroke: Latency;
  tick: Latency;
}

/** Runs in the page, before its own scripts. */
const FIRST_ROW_OBSERVER_SCRIPT = `
  window.shownAt = new Promise((resolve) => new MutationObserver((_, observer) => {
    if (!document.querySelector('app-todo-row')) return;
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
  }).observe(document, { childList: true, subtree: true }))`;

export async function measureApp(): Promise<AppMetrics> {
  logProgress('Starting the stack');
  await using stack = await startBenchStack({}, () => true, 0);
  const loading = await measureLoading(stack);
  logProgress(`Typing and ticking among ${LARGE_TODO_COUNT.toLocaleString('en')} todos`);
  await using browser = await launchSignedInBrowser(stack, LARGE_TODO_COUNT);
  const page = await openTodoList(browser, stack);
  await page.evaluate('navigator.serviceWorker.ready');
  await page.waitForLoadState('networkidle');
  return { ...loading, keystroke: await measureKeystrokes(page), tick: await measureCheckboxClicks(page) };
}

/** Launches a browser, signed in as a new user who has `todoCount` todos. */
async function launchSignedInBrowser(stack: BenchStack, todoCount: number): Promise<BrowserContext> {
  const { issuer, clientId } = stack.outputs;
  const { token } = await createUser(stack, buildSampleTodos(todoCount));
  const browser = await launchWithProfile(join(stack.directory, `browser-${todoCount}`), {});
  const sessionEntry = [
    `oidc.user:${issuer}:${clientId}`,
    JSON.stringify({ access_token: token, profile: { sub: 'bench' } }),
  ];
  await browser.addInitScript(
    `if (location.protocol === 'http:') localStorage.setItem(...${JSON.stringify(sessionEntry)})`,
  );
  await browser.addInitScript(FIRST_ROW_OBSERVER_SCRIPT);
  return browser;
}

/** Opens the view of all todos, and waits for its first row. */
async function openTodoList(browser: BrowserContext, { outputs }: BenchStack): Promise<Page> {
  const page = await browser.newPage();
  await page.goto(`${outputs.clientUrl}/?view=todos`);
  await waitForFirstRow(page);
  return page;
}

async function measureLoading(stack: BenchStack): Promise<Pick<AppMetrics, 'firstLoadKb' | 'reloadMs'>> {
  const { clientUrl = '' } = stack.outputs;
  await using browser = await launchSignedInBrowser(stack, TODO_COUNT);
  const page = await openTodoList(browser, stack);
  const urls = await page.evaluate<string[]>(`window.shownAt.then((shownAt) =>
    performance.getEntriesByType('resource').filter(({ startTime }) => startTime < shownAt).map(({ name }) => name))`);
  let bytes = 0;
  for (const url of [clientUrl, ...urls.filter((resourceUrl) => /\.(js|css)$/.test(resourceUrl))]) {
    bytes += gzipSync(await (await fetch(url)).arrayBuffer()).length;
  }

  await page.evaluate('navigator.serviceWorker.ready');
  const durations: number[] = [];
  for (let round = 0; round < RELOAD_COUNT; round++) {
    await page.waitForLoadState('networkidle');
    await page.reload();
    durations.push(await waitForFirstRow(page));
  }
  return { firstLoadKb: bytes / 1000, reloadMs: computeMedian(durations) };
}

export function formatAppReport({ firstLoadKb, reloadMs, keystroke, tick }: AppMetrics): string {
  const formatLatency = (action: string, { medianMs, slowestMs }: Latency): string =>
    `Among ${LARGE_TODO_COUNT.toLocaleString('en')} todos, ${action} shows in ${Math.round(medianMs)} ms, and at worst in ${Math.round(slowestMs)}`;
  return [
    `First load: ${Math.round(firstLoadKb)} KB gzipped`,
    `${TODO_COUNT.toLocaleString('en')} todos show ${Math.round(reloadMs)} ms after a reload`,
    formatLatency('a keystroke in search', keystroke),
    formatLatency('a tick', tick),
  ].join('\n');
}

function waitForFirstRow(page: Page): Promise<number> {
  return page.evaluate<number>('window.shownAt');
}
