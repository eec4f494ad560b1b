import { expect } from 'chai';
import type { Browser } from 'playwright-core';
import { toBearerHeaders } from '../../support/http.ts';
import { startStack } from '../../support/stack.ts';
import { launchChromium, launchWithProfile } from './chromium.ts';
import { Tab } from './tab.ts';

const TIMEOUT_MS = 30_000;
const DESKTOP = { viewport: { width: 1280, height: 800 }, locale: 'en-US', timezoneId: 'UTC', reducedMotion: 'reduce' };
export const DARK_PHONE = {
  viewport: { width: 360, height: 780 },
  isMobile: true,
  hasTouch: true,
  colorScheme: 'dark',
};

let browser: Browser;
let shared: Awaited<ReturnType<typeof startStack>>;
let stacks = [];
let contexts = [];
let tabs = [];
let userCount = 0;

/**
 * Closes what each test opened, and fails on its console errors. As a root hook, one failure would end the run.
 *
 * The first suite of a process also starts the browser and the stack, which serve every later suite until the process
 * exits. Each test has a user of its own.
 */
export function checkAndCloseAfterEach() {
  before(async function () {
    // The first run installs and builds the app.
    this.timeout(600_000);
    browser ??= await launchChromium();
    shared ??= await startStack({ client: true });
  });

  afterEach(async () => {
    const errors = tabs.flatMap((tab) => tab.errors);
    await Promise.all(contexts.map((context) => context.close()));
    await Promise.all(stacks.map((stack) => stack.stop()));
    [stacks, contexts, tabs] = [[], [], []];
    expect(errors, errors.join('\n')).to.have.length(0);
  });
}

/** The e-mail and SMS that the shared stack has captured. */
export function getCapturedMessages() {
  return shared.observed.messages;
}

export function getSharedStack() {
  return shared;
}

/** Resolves once the shared stack has no pending work. */
export function waitUntilSettled() {
  return shared.settled();
}

/** Starts a stack with `config`, which is stopped after the current test. */
export async function startCustomStack(config) {
  const stack = await startStack({ client: true, config });
  stacks.push(stack);
  return stack;
}

/**
 * Opens the personal list in a new browser context. Service workers are blocked by default, since they hide requests
 * from `route`.
 */
export async function openApp({
  stack = shared,
  url = `${stack.outputs.clientUrl}/?view=todos`,
  prepare = undefined,
  profile = undefined,
  ...options
} = {}) {
  const settings = { ...DESKTOP, serviceWorkers: 'block', ...options };
  const context = await (profile ? launchWithProfile(profile, settings) : browser.newContext(settings));
  context.setDefaultTimeout(TIMEOUT_MS);
  contexts.push(context);
  await prepare?.(context, stack.outputs);
  return openTab(context, url);
}

export function openAnotherTab({ page }) {
  return openTab(page.context(), page.url());
}

async function openTab(context, url) {
  const tab = new Tab(await context.newPage());
  tabs.push(tab);
  await tab.page.goto(url);
  return tab;
}

/** Creates a user with `todos`. The returned `api` calls the API as that user, bypassing the app. */
export async function createUser(todos = [], stack = shared) {
  const name = `user-${++userCount}`;
  const token = await stack.token(name);
  const caller = stack.as(toBearerHeaders(token));
  const api = caller.ok;
  for (const todo of todos) await api('POST', '/todos', { priority: 'normal', ...todo });
  return { name, token, api, caller, id: (await api('GET', '/me')).id };
}

/** Creates a user, and signs in through the provider's page. */
export async function signInViaProvider(todos = [], options = {}) {
  const { name, api } = await createUser(todos);
  const tab = await openApp(options);
  await tab.signIn(name);
  return { tab, page: tab.page, api };
}

/** Creates a user and opens the app with their token already stored, which saves the sign-in's two page loads. */
export async function openSignedInApp(todos = [], options = {}) {
  const user = await createUser(todos, options.stack);
  const tab = await openAppAsUser(user, options);
  return { tab, page: tab.page, api: user.api, user };
}

/** Opens the app in a new browser context, with the user's `token` in localStorage. */
export async function openAppAsUser({ name, token }, options = {}) {
  const user = JSON.stringify({ access_token: token, profile: { sub: name } });
  const storeUser = ([key, value]) => location.protocol === 'http:' && localStorage.setItem(key, value);
  async function prepare(context, outputs) {
    await context.addInitScript(storeUser, [`oidc.user:${outputs.issuer}:${outputs.clientId}`, user]);
    await options.prepare?.(context, outputs);
  }
  const tab = await openApp({ ...options, prepare });
  await tab.waitUntilLoaded();
  return tab;
}
