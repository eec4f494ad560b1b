import { expect } from 'chai';
import type { Page } from 'playwright-core';
import { buildCommand } from '../support/commands.ts';
import { createSharedList } from '../support/lists.ts';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, createUser, openAnotherTab, openAppAsUser } from './support/app.ts';

/** Writes a version 1 database and a draft, and keeps the connection open as a version 1 tab does. */
async function writeVersion1Database({ name, todos, queue, facts, draft }) {
  sessionStorage.setItem(...draft);
  const request = indexedDB.open(name, 1);
  request.onupgradeneeded = () => {
    const createStore = (storeName) => request.result.createObjectStore(storeName);
    const [todoStore, queueStore] = [createStore('todos'), createStore('queue')];
    for (const todo of todos) todoStore.put(todo, todo.id);
    for (const entry of queue) queueStore.put(entry, entry.number);
    createStore('facts').put(facts, 'all');
  };
  await new Promise((resolve) => request.addEventListener('success', resolve));
  request.result.onversionchange = () => request.result.close();
}

async function writeVersion2Database({ name, todo, queued, facts }) {
  const request = indexedDB.open(name, 2);
  request.onupgradeneeded = () => {
    request.result.createObjectStore('todos').put(todo, `${todo.listId}:${todo.id}`);
    request.result.createObjectStore('commands').put(queued, queued.number);
    request.result.createObjectStore('facts').put(facts, 'all');
  };
  await new Promise((resolve) => request.addEventListener('success', resolve));
  request.result.close();
}

describe('a version 2 database on a device', () => {
  checkAndCloseAfterEach();

  it('opens offline with its queue, profile, searches and members, and then syncs', async () => {
    const [user, sam] = [await createUser(), await createUser()];
    await sam.api('PATCH', '/me', { name: 'Sam' });
    const list = await createSharedList(user.caller);
    await list.addMember(sam.caller);
    await list.save(user.caller, 'a', { assignee: sam.id });
    const { token, lists, todos } = await user.api('GET', '/sync');
    const { weekStart, ...me } = await user.api('PATCH', '/me', {
      name: 'Ann',
      filters: [{ name: 'Urgent', q: 'p1' }],
    });
    const stored = {
      name: `todos:${user.name}`,
      todo: todos[0],
      queued: {
        number: 1,
        todo: todos[0],
        command: buildCommand('edit', { list: list.id, set: { description: 'Edited' } }),
      },
      facts: { token, lists, me, members: { [list.id]: await user.api('GET', `${list.path}/members`) } },
    };
    async function prepare(context, { clientUrl }) {
      await context.route(/\/v1\//, (route) => route.abort());
      await context.route('**/old', (route) => route.fulfill({ contentType: 'text/html', body: '' }));
      const oldPage = await context.newPage();
      await oldPage.goto(`${clientUrl}/old`);
      await oldPage.evaluate(writeVersion2Database, stored);
    }
    const tab = await openAppAsUser(user, { prepare });
    tab.expectFailedRequest('ERR_FAILED');
    await tab.openFromMenu('Home');
    // The second start finds the upgraded database, and runs no step.
    await tab.page.reload();
    await tab.getRow('Edited').getByText('Sam').first().waitFor();
    for (const text of ['Ann', 'Urgent', '1 change waiting']) await tab.waitForText(text);
    expect(await tab.countStoredCommands()).to.equal(1);

    await user.api('PATCH', '/me', { filters: [{ name: 'Later', q: 'p3' }] });
    await tab.page.context().unrouteAll();
    await tab.getButton('Refresh').click();
    await tab.waitForText('Later');
    expect(await tab.page.getByText('Urgent').count()).to.equal(0);
    expect(await user.api('GET', list.toListPath('/todos/a'))).to.include({ description: 'Edited', version: 2 });
  });
});

describe('a version 1 database on a device', () => {
  checkAndCloseAfterEach();

  it('shows offline, and is delivered once', async () => {
    const names = ['Edit', 'Delete', 'Move', 'Held', 'Arrived', 'Gone'];
    const rent = { id: 'Rent', description: 'Rent', dueDate: '2099-01-31', repeat: { rule: 'FREQ=MONTHLY' } };
    const user = await createUser([
      rent,
      ...names.map((id) => ({ id, description: id, notes: 'Old', tags: ['kept'] })),
    ]);
    const list = await createSharedList(user.caller);
    const { token, lists, todos: fullTodos } = await user.api('GET', '/sync');
    const { remindBefore, filters, weekStart, ...me } = await user.api('GET', '/me');
    const todo = Object.fromEntries(fullTodos.map(({ tags, ...version1Todo }) => [version1Todo.id, version1Todo]));
    await user.api('DELETE', '/todos/Gone');
    await user.api('PATCH', '/todos/Held', { notes: 'Theirs' });
    await waitUntil(async () => expect(await user.api('GET', '/history?todo=Gone')).not.to.eql([]));

    const refusal = { reason: 'It was changed elsewhere too.', isConflict: true };
    const queue = [
      { change: { kind: 'add', todo: todo.Gone, isNew: true }, wasTried: true },
      { change: { kind: 'add', todo: todo.Arrived, isNew: true } },
      { change: { kind: 'add', todo: { ...todo.Edit, id: 'New', description: 'New' }, isNew: true }, wasTried: true },
      { change: { kind: 'edit', todo: todo.Rent, patch: { done: true, notes: 'Paid' } } },
      { change: { kind: 'edit', todo: todo.Edit, patch: { description: 'Edited', notes: '' } } },
      { change: { kind: 'edit', todo: todo.Held, patch: { notes: 'Mine' } }, wasTried: true, refusal },
      { change: { kind: 'remove', todo: todo.Delete } },
      { change: { kind: 'move', todo: todo.Move, to: list.id } },
    ].map((entry, index) => ({ ...entry, number: 1_700_000_000_000_000 + index }));
    const inputs = { description: 'Half typed', notes: 'Old', category: '', priority: 'normal', done: false };
    const saved = { base: todo.Arrived, inputs: { ...inputs, dueDay: '', dueTime: '', remindAt: '' }, undecided: [] };
    const stored = {
      name: `todos:${user.name}`,
      todos: Object.values(todo).filter(({ id }) => id !== 'Gone'),
      queue,
      facts: { token, lists, me, seenZone: 'UTC' },
      draft: [`draft:${user.name}:todo:Arrived`, JSON.stringify(saved)],
    };
    let oldPage: Page;
    async function prepare(context, { clientUrl }) {
      await context.route(/\/v1\//, (route) => route.abort());
      await context.route('**/old', (route) => route.fulfill({ contentType: 'text/html', body: '' }));
      oldPage = await context.newPage();
      await oldPage.goto(`${clientUrl}/old`);
      await oldPage.evaluate(writeVersion1Database, stored);
    }
    const tab = await openAppAsUser(user, { prepare });
    const other = await openAnotherTab(tab);
    for (const item of [tab, other]) item.expectFailedRequest('ERR_FAILED');
    await other.waitForText('8 changes waiting');
    await tab.getRow('Rent').getByText('Feb 28, 2099').waitFor();
    await tab.addTodo('Call tomorrow 5pm');
    await other.getRow('Call').waitFor();

    await tab.page.context().unrouteAll();
    await tab.getButton('Refresh').click();
    await tab.page.getByText('waiting.').waitFor({ state: 'detached' });
    const todos = Object.fromEntries((await user.api('GET', '/todos')).map((item) => [item.description, item]));
    expect(todos).to.have.all.keys('Arrived', 'Call', 'Edited', 'Held', 'New', 'Rent');
    expect(todos.Rent).to.include({ dueDate: '2099-02-28', notes: 'Paid' });
    expect(todos.Edited).not.to.have.property('notes');
    expect(todos.Call.remindBefore).to.eql([0]);
    expect(await user.api('GET', list.toListPath('/todos'))).to.have.length(1);

    await tab.page.getByRole('link', { name: 'Review' }).click();
    await tab.getButton('Keep mine Mine').click();
    await tab.closeEditor();
    expect(await tab.page.getByText('Not saved').count()).to.equal(0);
    expect(await user.api('GET', '/todos/Held')).to.deep.include({ notes: 'Mine', tags: ['kept'] });

    await oldPage.goto(`${tab.page.url()}&todo=Arrived`);
    await waitUntil(async () =>
      expect(await user.api('GET', '/todos/Arrived')).to.include({ description: 'Half typed' }),
    );
    expect(await user.api('GET', '/todos/Arrived')).to.deep.include({ notes: 'Old', tags: ['kept'] });
  });
});
