import { expect } from 'chai';
import { waitUntil } from '../../support/wait.ts';
import { openAnotherTab, openAppAsUser } from '../support/app.ts';
import { readScreen, recordMessages } from './observations.ts';

/** Tall enough to render every row. */
const VIEWPORT = { width: 1000, height: 1500 };

/** One user's browser, on the page of a shared list. */
export class Device {
  isOnline = true;

  static async open(user, url, timezoneId) {
    const prepare = (context) => context.addInitScript(recordMessages);
    const tab = await openAppAsUser(user, { url, timezoneId, viewport: VIEWPORT, serviceWorkers: 'allow', prepare });
    await tab.waitForServiceWorker();
    return Object.assign(new Device(), { user }).#useTab(tab);
  }

  #useTab(tab) {
    tab.expectFailedRequest('ERR_INTERNET_DISCONNECTED');
    return Object.assign(this, { tab, page: tab.page });
  }

  readScreen() {
    return readScreen(this.page);
  }

  readMessages() {
    return this.page.evaluate(() => window.messages);
  }

  /** Runs `action`, answers the question about a series with `answerIndex`, and returns the message that follows. */
  async captureMessage(action, answerIndex = 0) {
    const previousCount = (await this.readMessages()).length;
    await action();
    const answers = this.page.locator('ion-alert').getByRole('button');
    let isAnswered = false;
    return waitUntil(async () => {
      if (!isAnswered && (await answers.count()) > 0) {
        await answers.nth(answerIndex).press('Enter');
        isAnswered = true;
      }
      const messages = await this.readMessages();
      expect(messages, 'a message').to.have.length.above(previousCount);
      expect(await answers.count()).to.equal(0);
      return messages.at(-1);
    });
  }

  pressOnRow(title, key) {
    return this.tab.getTitleButton(title).press(key);
  }

  async setOnline(isOnline) {
    this.isOnline = isOnline;
    await this.page.context().setOffline(!isOnline);
    if (isOnline) await this.tab.getButton('Refresh').press('Enter');
  }

  async reload() {
    await this.page.reload();
    await this.tab.waitUntilLoaded();
  }

  /** Closes the page without running its unload handlers, and opens its URL in a new one. */
  async crash() {
    const [crashedPage, context] = [this.page, this.page.context()];
    const session = await context.newCDPSession(crashedPage);
    await session.send('Emulation.setScriptExecutionDisabled', { value: true });
    await crashedPage.close();
    await this.#useTab(await openAnotherTab({ page: crashedPage })).tab.waitUntilLoaded();
  }

  async closeEditorIfOpen() {
    if (!new URL(this.page.url()).searchParams.has('todo')) return;
    await this.tab.getButton('Close').press('Enter');
    await this.tab.editor.waitFor({ state: 'detached' });
  }

  /** Waits until the server has answered every command, and returns those that it refused. */
  waitForRefusals() {
    return waitUntil(async () => {
      const commands = await this.tab.readStore('commands');
      expect(await this.page.getByText('Saving…').count(), 'pending commands').to.equal(0);
      expect(commands.length === 0 || commands.some(({ refusal }) => refusal), 'pending commands').to.equal(true);
      return commands.filter(({ refusal }) => refusal);
    });
  }

  /** Resolves each refused change in the way that keeps the most text. Returns how many there were. */
  async resolveRefusals() {
    let count = 0;
    for (; (await this.waitForRefusals()).length > 0; count++) {
      const commandIds = JSON.stringify((await this.tab.readStore('commands')).map(({ command }) => command.id));
      const remedy = this.page.getByRole('list', { name: 'Not saved' }).locator('ion-button').first();
      const label = (await remedy.textContent()).trim();
      await remedy.locator('button, a').press('Enter');
      if (label === 'Review') {
        const choices = this.page.locator('app-conflict-panel fieldset').first().getByRole('button');
        await choices.first().waitFor();
        await choices
          .filter({ hasText: /^Keep (mine|both)/ })
          .last()
          .press('Enter');
        await this.closeEditorIfOpen();
      }
      await waitUntil(async () =>
        expect(JSON.stringify((await this.tab.readStore('commands')).map(({ command }) => command.id))).not.to.equal(
          commandIds,
        ),
      );
    }
    return count;
  }
}
