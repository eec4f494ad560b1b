import { expect } from 'chai';
import { createSharedList } from '../support/lists.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, createUser, openAppAsUser, openSignedInApp } from './support/app.ts';

const TODO = { id: 'a', description: 'Call the plumber' };
const RENT = { id: 'rent', description: 'Pay rent', dueDate: '2131-01-31', repeat: { rule: 'FREQ=MONTHLY' } };
const COMMANDS_URL = /\/v1\/commands/;

const summarizeTodos = async (api, path = '/todos') =>
  (await api('GET', path)).map(({ description, done }) => description + (done ? ' (done)' : '')).sort();

async function editOffline(tab, description, fields) {
  await tab.openEditor(description);
  for (const [label, value] of Object.entries(fields)) await tab.getField(label).fill(value);
  await tab.closeEditor();
}

describe('offline', () => {
  checkAndCloseAfterEach();

  it('everything can be done, survives closing the browser, and is sent in order', async () => {
    const names = ['Edit', 'Tick', 'Delete', 'Undo', 'Move'];
    const user = await createUser([RENT, ...names.map((description) => ({ description }))]);
    const list = await createSharedList(user.caller);
    const options = { profile: createTemporaryDirectory(), serviceWorkers: 'allow' };
    const tab = await openAppAsUser(user, options);
    await tab.waitForServiceWorker();
    await tab.setOffline(true);
    await tab.page.reload();

    await tab.addTodo('Added');
    await editOffline(tab, 'Added', { Title: 'Added and edited' });
    await editOffline(tab, 'Edit', { Title: 'Edited' });
    await tab.completeTodo('Tick');
    await tab.completeTodo('Pay rent');
    await tab.getRow('Pay rent').getByText('Feb 28, 2131').waitFor();
    for (const name of ['Delete', 'Undo']) await tab.deleteTodo(name);
    await tab.page.keyboard.press('u');
    await tab.openEditor('Move');
    await tab.getField('List').selectOption('Home');
    await tab.closeEditor();
    await tab.waitForText('9 changes waiting.');
    await tab.expectAccessible();
    await tab.page.reload();
    await tab.getRow('Tick', 'Done').waitFor();
    // A browser that is closing stops emulating offline mode shortly before its pages close.
    await tab.page.goto('about:blank');
    await tab.page.context().close();

    expect(await summarizeTodos(user.api)).to.eql([...names, 'Pay rent'].sort());
    await openAppAsUser(user, options);
    await waitUntil(async () => expect(await summarizeTodos(user.api, list.toListPath('/todos'))).to.eql(['Move']));
    expect(await summarizeTodos(user.api)).to.eql(['Added and edited', 'Edited', 'Pay rent', 'Tick (done)', 'Undo']);
    expect(await user.api('GET', '/todos/rent')).to.include({ dueDate: '2131-02-28' });
  });

  it('edits of different fields merge, and a real conflict goes to the panel and blocks no other command', async () => {
    const { tab, api } = await openSignedInApp([TODO, { id: 'b', description: 'Book a table', notes: 'For one' }]);
    await tab.setOffline(true);
    await editOffline(tab, 'Book a table', { Notes: 'For two' });
    await editOffline(tab, TODO.description, { Notes: 'The tap drips' });
    await api('PATCH', '/todos/a', { category: 'Home' });
    await api('PATCH', '/todos/b', { notes: 'For four' });
    await tab.setOffline(false);

    await tab.waitForText('Not saved: Change “Book a table”. It was changed elsewhere too.');
    await waitUntil(async () =>
      expect(await api('GET', '/todos/a')).to.include({ notes: 'The tap drips', category: 'Home' }),
    );
    await tab.page.reload();
    await tab.page.getByRole('link', { name: 'Review' }).click();
    await tab.getButton('Keep mine For two').click();
    await tab.closeEditor();
    await tab.page.getByText('Not saved').waitFor({ state: 'detached' });
    await tab.waitUntilSaved();
    expect(await api('GET', '/todos/b')).to.include({ notes: 'For two' });
  });

  it('a change that can never succeed is shown with its text, and blocks no other command', async () => {
    const [owner, user] = [await createUser(), await createUser()];
    const list = await createSharedList(owner.caller);
    await list.addMember(user.caller);
    const tab = await openAppAsUser(user);
    tab.expectFailedRequest(404);
    await tab.openFromMenu('Home');
    await tab.setOffline(true);
    await tab.addTodo('Too late');
    await tab.openFromMenu('Todos');
    await tab.addTodo('Mine');
    await list.remove(user);
    await tab.setOffline(false);

    await tab.waitForText('Not saved: Add “Too late”. It is gone, or you are no longer in its list.');
    await waitUntil(async () => expect(await summarizeTodos(user.api)).to.eql(['Mine']));
    await tab.page.getByRole('link', { name: 'Home' }).waitFor({ state: 'detached' });
    await tab.expectAccessible();
    await tab.getButton('Discard').click();
    await tab.page.getByText('Not saved').waitFor({ state: 'detached' });
  });

  it('a todo that was changed elsewhere is not deleted', async () => {
    const { tab, api } = await openSignedInApp([TODO]);
    await tab.setOffline(true);
    await tab.deleteTodo(TODO.description);
    await api('PATCH', '/todos/a', { description: 'Call the plumber today' });
    await tab.setOffline(false);
    await tab.waitForText('Not saved: Delete “Call the plumber”. It was changed elsewhere.');
    await tab.getRow('Call the plumber today').waitFor();
  });

  it('undoing a completion is no conflict when the server has advanced the series further', async () => {
    const daily = { ...RENT, dueDate: '2020-01-01', repeat: { rule: 'FREQ=DAILY' } };
    const { tab, page, api } = await openSignedInApp([daily]);
    await page.clock.setFixedTime('2020-01-01T12:00:00Z');
    await tab.setOffline(true);
    await tab.completeTodo('Pay rent');
    await tab.getButton('Undo').click();
    await tab.waitForText('2 changes waiting');
    await tab.setOffline(false);
    await waitUntil(async () =>
      expect(await api('GET', '/todos/rent')).to.include({ dueDate: '2020-01-01', version: 3 }),
    );
  });
});

describe('on a first visit, before there is a service worker', () => {
  checkAndCloseAfterEach();
  /** Strings that identify the chunks of the editor and of the date parser. */
  const CHUNK_MARKERS = ['app-conflict-panel', 'fortnight'];

  it('the editor and the date parser are preloaded', async () => {
    const scripts = [];
    const recordChunk = async (response) => /chunk-.*\.js$/.test(response.url()) && scripts.push(await response.text());
    const prepare = (context) => context.on('response', (response) => recordChunk(response).catch(() => {}));
    await openSignedInApp([], { prepare });
    await waitUntil(() => expect(CHUNK_MARKERS.filter((marker) => !scripts.join().includes(marker))).to.eql([]));
  });

  it('a chunk that fails to load is reported, and the rest works', async () => {
    const { tab, page, api } = await openSignedInApp([RENT]);
    const blockChunks = async (route) => {
      const response = await route.fetch();
      const text = await response.text();
      return [...CHUNK_MARKERS, 'app-archive-page'].some((marker) => text.includes(marker))
        ? route.abort()
        : route.fulfill({ response });
    };
    tab.expectMissingScripts();
    await page.route(/chunk-/, blockChunks);
    await page.reload();
    await tab.completeTodo('Pay rent');
    await tab.getRow('Pay rent').locator('[data-main]').press('Enter');
    await tab.waitForText('The editor did not open. Part of the app');
    await page.getByRole('link', { name: 'Archive' }).click();
    await tab.waitForText('The page did not open. Part of the app');
    await page.unrouteAll({ behavior: 'wait' });
    expect(await api('GET', '/todos/rent')).to.include({ dueDate: '2131-02-28' });
  });
});

describe('when a response is lost', () => {
  checkAndCloseAfterEach();

  /** Forwards the next write, runs `beforeAbort`, and then aborts the request instead of returning the response. */
  function dropNextResponse(tab, beforeAbort = async () => {}) {
    tab.expectFailedRequest('ERR_FAILED');
    const { promise, resolve } = Promise.withResolvers();
    const dropResponse = (route) =>
      route
        .fetch()
        .then(beforeAbort)
        .then(() => route.abort())
        .then(resolve);
    return tab.page.route(COMMANDS_URL, dropResponse, { times: 1 }).then(() => ({ lost: promise }));
  }
  async function waitForRecovery(tab, { lost }) {
    await lost;
    await tab.waitForText('1 change waiting');
    await tab.page.getByText('waiting').waitFor({ state: 'detached' });
  }

  it('a todo is not added twice, or brought back after it was deleted elsewhere', async () => {
    const { tab, api } = await openSignedInApp();
    const first = await dropNextResponse(tab);
    await tab.addTodo('Once only');
    await waitForRecovery(tab, first);
    const second = await dropNextResponse(tab, async () => {
      const { id } = (await api('GET', '/todos?q=Deleted'))[0];
      await api('DELETE', `/todos/${id}`);
      await waitUntil(async () => expect(await api('GET', `/history?todo=${id}`)).not.to.eql([]));
    });
    await tab.addTodo('Deleted meanwhile');
    await waitForRecovery(tab, second);
    expect(await summarizeTodos(api)).to.eql(['Once only']);
  });

  it('a series advances once', async () => {
    const { tab, api } = await openSignedInApp([RENT]);
    const droppedResponse = await dropNextResponse(tab);
    await tab.completeTodo('Pay rent');
    await waitForRecovery(tab, droppedResponse);
    expect(await api('GET', '/todos/rent')).to.include({ dueDate: '2131-02-28' });
  });
});

describe('when the server cannot be used', () => {
  checkAndCloseAfterEach();

  it('an exhausted quota is reported, and the change stays queued', async () => {
    const { tab, page, api } = await openSignedInApp();
    tab.expectFailedRequest(429);
    const json = { type: '', title: '', status: 429, detail: '', code: 'quota_exceeded', requestId: '' };
    await page.route(COMMANDS_URL, (route) => route.fulfill({ status: 429, json }), { times: 1 });
    await tab.addTodo('Later');
    await tab.waitForText('Your requests for this period are used up. 1 change waiting.');
    await waitUntil(async () => expect(await summarizeTodos(api)).to.eql(['Later']));
  });

  it('a short rate-limit delay shows no message, and a long one does', async () => {
    const { tab, page, api } = await openSignedInApp();
    tab.expectFailedRequest(429);
    const json = { type: '', title: '', status: 429, detail: '', code: 'rate_limited', requestId: '' };
    const createRateLimitHandler = (seconds) => (route) => {
      const headers = { 'retry-after': `${seconds}`, 'access-control-expose-headers': 'retry-after' };
      return route.fulfill({ status: 429, json, headers });
    };
    const retried = Promise.withResolvers();
    await page.route(COMMANDS_URL, retried.resolve, { times: 1 });
    await page.route(COMMANDS_URL, createRateLimitHandler(1), { times: 1 });
    await tab.addTodo('Soon');
    const second = await retried.promise;
    expect(await page.getByText('Too many requests').count()).to.equal(0);
    await createRateLimitHandler(60)(second);
    await tab.waitForText('Too many requests. Wait a moment and try again. 1 change waiting.');
    await waitUntil(async () => expect(await summarizeTodos(api)).to.eql(['Soon']));
  });

  it('a request that is refused whole is narrowed down to one change, and an unknown outcome is sent again', async () => {
    const { tab, page, api } = await openSignedInApp();
    tab.expectFailedRequest(413);
    const problem = { type: '', title: '', status: 413, detail: 'Far too large.', code: 'too_large', requestId: '' };
    let isDown = true;
    await page.route(COMMANDS_URL, (route) => {
      const { commands } = route.request().postDataJSON();
      if (isDown) return route.fulfill({ json: { results: commands.map(({ id }) => ({ id, outcome: 'unknown' })) } });
      const isBad = commands.some(({ todo }) => todo.description === 'Bad');
      return isBad ? route.fulfill({ status: 413, json: problem }) : route.continue();
    });
    for (const line of ['One', 'Bad', 'Two']) await tab.addTodo(line);
    await tab.waitForText('The server cannot save changes just now. 3 changes waiting.');
    isDown = false;
    await tab.getButton('Refresh').click();
    await tab.waitForText('Not saved: Add “Bad”. Far too large.');
    await waitUntil(async () => expect(await summarizeTodos(api)).to.eql(['One', 'Two']));
  });

  it('a long queue is split into batches within the limits, and dependencies hold across batches', async () => {
    const buildSubtasks = (parentId, length, notes) =>
      Array.from({ length }, (_, index) => ({ description: `${parentId} ${index}`, parentId, notes }));
    const parents = ['Big', 'Many'].map((id) => ({ id, description: id }));
    const { tab, page, api } = await openSignedInApp([
      ...parents,
      ...buildSubtasks('Big', 7, '語'.repeat(16_000)),
      ...buildSubtasks('Many', 101),
    ]);
    const batches = [];
    page.on(
      'requestfinished',
      (request) => COMMANDS_URL.test(request.url()) && batches.push(request.postDataJSON().commands),
    );
    await tab.getButton('0/101 subtasks of Many done').click();
    await tab.setOffline(true);
    for (const { id } of parents) await tab.getRow(id).locator('[data-main]').press('Delete');
    await tab.waitForText('2 changes waiting');
    // The list is empty, so quick add has the focus.
    await page.keyboard.press('Escape');
    for (const _ of parents) await page.keyboard.press('u');
    await tab.waitForText('112 changes waiting');
    await api('PATCH', '/todos/Many', { notes: 'Keep' });
    await tab.setOffline(false);
    // The status of the offline period stays until the last batch is sent.
    await page.getByText('waiting.').waitFor({ state: 'detached' });
    expect(await api('GET', '/todos')).to.have.length(110);
    // The refused deletion was already undone.
    expect(await page.getByText('Not saved').count()).to.equal(0);
    expect(batches.map(({ length }) => length)).to.eql([100, 6, 2]);
  });

  it('the first load says why it failed, and is tried again', async () => {
    const prepare = (context) => context.route(/\/v1\/(sync|health)/, (route) => route.abort());
    const tab = await openAppAsUser(await createUser([TODO]), { prepare });
    tab.expectFailedRequest('ERR_FAILED');
    await tab.waitForText('Your todos could not be loaded');
    await tab.page.context().unrouteAll();
    await tab.getRow(TODO.description).waitFor();
  });
});
