import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect } from 'chai';

const clientRequire = createRequire(new URL('../../../client/package.json', import.meta.url));

/** Most tests block the service worker that would serve the chunks offline, and Ionic requests some when idle. */
function loadAllScripts(page) {
  return page.evaluate(async () => {
    const main = await (await fetch(document.querySelector('script[src^="main-"]').src)).text();
    await Promise.all(main.match(/chunk-[\w-]+\.js/g).map((name) => import(`/${name}`)));
  });
}

/** One browser tab with the app in it, and the steps that many tests take. */
export class Tab {
  #errors = [];
  #expectedErrors = [];

  constructor(page) {
    this.page = page;
    this.quickAdd = page.getByRole('combobox', { name: 'Add a todo' });
    this.editor = page.locator('ion-modal');
    this.syncErrorBanner = page.locator('app-sync-status .warning:has([name="cloud-offline-outline"])');
    page.on('pageerror', (error) => this.#errors.push(error.message));
    page.on('console', (message) => {
      if (message.type() === 'error') this.#errors.push(`${message.text()} (${message.location().url})`);
    });
  }

  /** The gateway's own error responses have no CORS headers, which Chromium logs too. */
  expectGatewayRefusal() {
    this.#expectedErrors.push(/blocked by CORS policy/);
    this.expectFailedRequest('ERR_FAILED');
  }

  expectPolicyViolation() {
    this.#expectedErrors.push(/Content Security Policy/);
  }

  /** Counts the commands in IndexedDB. */
  async countStoredCommands() {
    return (await this.readStore('commands')).length;
  }

  /** Reads all values of an IndexedDB object store. */
  readStore(name) {
    return this.page.evaluate(async (storeName) => {
      const waitForResult = (request) =>
        new Promise((resolve) => request.addEventListener('success', () => resolve(request.result)));
      const [{ name }] = await indexedDB.databases();
      const database = await waitForResult(indexedDB.open(name));
      return waitForResult(database.transaction(storeName).objectStore(storeName).getAll()).finally(() =>
        database.close(),
      );
    }, name);
  }

  /** Ionic and the router log a script that they could not load. */
  expectMissingScripts() {
    this.#expectedErrors.push(/Failed to fetch dynamically imported module/);
    this.expectFailedRequest('ERR_FAILED');
  }

  get errors() {
    return this.#errors.filter((error) => !this.#expectedErrors.some((pattern) => pattern.test(error)));
  }

  /** Chromium itself logs every failed request, so a test that causes one must declare it. */
  expectFailedRequest(reason) {
    this.#expectedErrors.push(new RegExp(`^Failed to load resource: .*${reason}`));
  }

  getButton(name) {
    return this.page.getByRole('button', { name, exact: true });
  }

  getField(label) {
    return this.page.getByLabel(label, { exact: true });
  }

  getCheckbox(description) {
    return this.page.getByRole('checkbox', { name: description, exact: true });
  }

  getRow(description, group) {
    return this.page.locator(group ? `li[data-group="${group}"]` : 'li').filter({ has: this.getCheckbox(description) });
  }

  waitForText(text) {
    return this.page.getByText(text).filter({ visible: true }).first().waitFor();
  }

  /** Waits for a toast that contains `text`. */
  waitForMessage(text) {
    return this.page.locator('ion-toast .toast-message').getByText(text).waitFor();
  }

  async signIn(name) {
    await this.getButton('Sign in').click();
    await this.getField('User name').fill(name);
    await this.getButton('Sign in').click();
    await this.waitUntilLoaded();
  }

  async waitUntilLoaded() {
    await this.page.locator('app-todo-list, app-empty-state').waitFor();
  }

  async openFromMenu(name) {
    if (this.page.viewportSize().width < 900) await this.getButton('Menu').click();
    await this.page.locator('app-sidebar').getByRole('link', { name }).click();
    await this.page.getByRole('heading', { level: 1, name }).waitFor();
    await this.page.locator('ion-menu.show-menu').waitFor({ state: 'detached' });
  }

  async addTodo(line) {
    await this.quickAdd.fill(line);
    await this.quickAdd.press('Enter');
  }

  /** Waits for the server to confirm the changes that are already shown. */
  async waitUntilSaved() {
    await this.page.getByText('Saving…').waitFor({ state: 'detached' });
  }

  async completeTodo(description) {
    await this.getCheckbox(description).click();
    await this.waitForText(`Completed “${description}”`);
  }

  async deleteTodo(description) {
    await this.getButton(`Delete ${description}`).click();
    await this.waitForText(`Deleted “${description}”`);
  }

  async setOffline(offline) {
    this.expectFailedRequest('ERR_INTERNET_DISCONNECTED');
    const context = this.page.context();
    const tabs = context.pages().filter((page) => page.url() !== 'about:blank');
    if (offline) await Promise.all(tabs.map(loadAllScripts));
    await context.setOffline(offline);
    // The banner shifts the rows, which would make a click miss.
    if (offline && (await this.page.locator('app-todo-list').isVisible())) await this.syncErrorBanner.waitFor();
  }

  /** The titles in the list, from the top, with a dash for each level of nesting. */
  getTitles() {
    const readRows = (rows) =>
      rows.map((row) => [
        Number(row.ariaPosInSet),
        '-'.repeat(row.ariaLevel - 1) + row.querySelector('.description').textContent,
      ]);
    return this.page
      .locator('li[aria-level]')
      .evaluateAll(readRows)
      .then((rows) => rows.sort(([a], [b]) => a - b).map(([, title]) => title));
  }

  /** Resolves once the service worker has cached the whole app. */
  async waitForServiceWorker() {
    await this.page.evaluate(() => navigator.serviceWorker.ready);
    await this.page.reload();
    await this.waitUntilLoaded();
  }

  async openEditor(description) {
    await this.page.locator('[data-main]', { has: this.page.getByText(description, { exact: true }) }).click();
    await this.getField('Title').waitFor();
  }

  /** The editor's chip for a field. */
  getChip(label) {
    return this.editor.getByRole('button', { name: new RegExp(`^${label}:`) });
  }

  /** Opens the editor's chip `label`, and enters `text` in its popover. */
  async setChipValue(label, text, textInput = this.page.locator('dialog input').first()) {
    await this.getChip(label).click();
    await textInput.fill(text);
    await textInput.press('Enter');
    if (label === 'Tags') await this.getButton('OK').click();
    await this.page.locator('app-popover').waitFor({ state: 'detached' });
  }

  async addReminder(leadTime) {
    await this.getChip('Reminder').click();
    await this.getButton(leadTime).click();
    await this.getButton('OK').click();
  }

  getTitleButton(description) {
    return this.getRow(description).locator('[data-main]');
  }

  /** Drags with the mouse from the centre of `from` to `offsetY` pixels below the centre of `to`. */
  async dragAndDrop(from, to, offsetY = 0) {
    await this.page.waitForFunction(() => document.getAnimations().every(({ playState }) => playState !== 'running'));
    const [start, end] = [await from.boundingBox(), await to.boundingBox()];
    await this.page.mouse.move(start.x + start.width / 2, start.y + start.height / 2);
    await this.page.mouse.down();
    await this.page.mouse.move(end.x + end.width / 2, end.y + end.height / 2 + offsetY, { steps: 4 });
    await this.page.mouse.up();
  }

  /** Sends the two clicks of a double click with fixed timestamps, and runs `waitBetween` after the first. */
  async doubleClick(locator, waitBetween) {
    await locator.hover();
    const { x, y, width, height } = await locator.boundingBox();
    const session = await this.page.context().newCDPSession(this.page);
    const startTime = Date.now() / 1000;
    for (const clickCount of [1, 2]) {
      const event = { x: x + width / 2, y: y + height / 2, button: 'left', clickCount };
      for (const type of ['mousePressed', 'mouseReleased'])
        await session.send('Input.dispatchMouseEvent', { ...event, type, timestamp: startTime + 0.18 * clickCount });
      if (clickCount === 1) await waitBetween();
    }
  }

  /** Counts the page's `pointerdown` events during `action`. */
  async countClicks(action) {
    await this.page.evaluate(() => {
      window.clicks = 0;
      window.onpointerdown = () => window.clicks++;
    });
    await action();
    return this.page.evaluate(() => window.clicks);
  }

  /** Closing saves the text that is being typed. */
  async closeEditor() {
    await this.getButton('Close').click();
    await this.editor.waitFor({ state: 'detached' });
    await this.waitUntilSaved();
  }

  async showHistory() {
    await this.getButton('History').click();
    await this.editor.locator('app-history').waitFor();
  }

  async chooseFile(buffer) {
    await this.page.getByLabel('Choose a file').setInputFiles({ name: 'tasks.csv', mimeType: 'text/csv', buffer });
  }

  /** The text that a screen reader gives for an invalid input. */
  async getFieldError(label) {
    const input = this.getField(label).and(this.page.locator('[aria-invalid="true"]'));
    return this.page.locator(`#${await input.getAttribute('aria-describedby')}`).innerText();
  }

  async expectAccessible({ except = [] } = {}) {
    // Evaluated rather than added as a script, which the page's content security policy forbids.
    await this.page.evaluate(readFileSync(clientRequire.resolve('axe-core/axe.min.js'), 'utf8'));
    // Contrast is wrong halfway through a fade.
    await this.page.waitForFunction(() => document.getAnimations().every(({ playState }) => playState !== 'running'));
    const { violations } = await this.page.evaluate(() => axe.run({ resultTypes: ['violations'] }));
    const serious = violations
      .filter(({ id, impact }) => (impact === 'serious' || impact === 'critical') && !except.includes(id))
      .flatMap(({ id, nodes }) => nodes.map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary}`));
    expect(serious, serious.join('\n')).to.have.length(0);
  }
}
