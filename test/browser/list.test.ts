import { expect } from 'chai';
import { createSharedList } from '../support/lists.ts';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, createUser, DARK_PHONE, openAppAsUser, openSignedInApp } from './support/app.ts';

describe('the list', () => {
  checkAndCloseAfterEach();

  it('adds a todo with the date, category and priority that its line names', async () => {
    const { tab, page, api } = await openSignedInApp();
    await page.keyboard.type('Fix #12 @team @2099-01-27 #Work !high\n');

    expect(await tab.getRow('Fix #12', 'Upcoming').innerText()).to.match(/Jan 27, 2099.*High.*Work.*@team/s);
    await tab.waitUntilSaved();
    const [todo] = await api('GET', '/todos');
    expect(todo).to.include({ dueDate: '2099-01-27', category: 'Work', priority: 'high' });
    expect(await tab.quickAdd.inputValue()).to.equal('');
  });

  it("groups todos by the day in the user's time zone", async () => {
    const { tab, page, api } = await openSignedInApp([
      { description: 'Date gone', dueDate: '2020-03-09' },
      { description: 'Hour gone', dueDate: '2020-03-10T07:00:00' },
      { description: 'All day', dueDate: '2020-03-10' },
      { description: 'Past midnight there', dueDate: '2020-03-10T16:00:00Z' },
      { description: 'Whenever' },
      { description: 'Finished', dueDate: '2020-03-09', done: true },
    ]);
    await api('PATCH', '/me', { timeZone: 'Asia/Tokyo' });
    await page.clock.setFixedTime('2020-03-09T23:00:00Z');
    await page.reload();

    await tab.getRow('Date gone', 'Overdue').waitFor();
    await tab.getRow('Hour gone', 'Today').locator('.late').waitFor();
    await tab.getRow('All day', 'Today').waitFor();
    await tab.getRow('Past midnight there', 'Upcoming').waitFor();
    await tab.getRow('Whenever', 'No date').waitFor();
    await tab.getRow('Finished', 'Done').waitFor();
  });

  it('completes a todo when its checkbox is clicked', async () => {
    const { tab, api } = await openSignedInApp([{ id: 'a', description: 'Post the letter' }]);
    await tab.getCheckbox('Post the letter').click();

    await tab.getRow('Post the letter', 'Done').waitFor();
    await tab.waitUntilSaved();
    expect(await api('GET', '/todos/a')).to.include({ done: true });
  });

  it('deletes a todo, and brings it back whole on undo', async () => {
    const todo = { id: 'a', description: 'Book a table', notes: 'For four', category: 'Home', priority: 'high' };
    const { tab, api } = await openSignedInApp([todo]);
    await tab.getButton('Delete Book a table').click();
    await tab.waitForText('Nothing to do');
    await tab.waitUntilSaved();
    expect(await api('GET', '/todos')).to.deep.equal([]);

    await tab.getButton('Undo').click();
    await tab.waitForText('is back as it was');
    await tab.getRow('Book a table').waitFor();
    await tab.waitUntilSaved();
    expect(await api('GET', '/todos/a')).to.include(todo);
  });

  it('offers the syntax of a search, saves one to the menu, and renames a category and a tag', async () => {
    const { tab, page, api } = await openSignedInApp([
      { description: 'Order beans', notes: 'From the café', category: 'At home', tags: ['errand', 'soon'] },
      { description: 'Send the invoice', priority: 'high', category: 'Work', tags: ['Errand'] },
    ]);
    const search = tab.getField('Search todos');
    await search.click();
    await tab.expectAccessible();
    await page.getByRole('option', { name: 'In a list or category' }).click();
    await page.keyboard.type('ho');
    await page.keyboard.press('ArrowDown');
    await page.keyboard.type('\nCAFE');
    expect(await search.inputValue()).to.equal('#"At home" CAFE');
    await waitUntil(async () => expect(await tab.getTitles()).to.eql(['Order beans']));
    async function submitNamePrompt(button, name) {
      await tab.getButton(button).click();
      await tab.getField('Name').and(page.locator(':focus')).fill(name);
      await page.keyboard.press('Enter');
      await page.getByRole('heading', { level: 1, name }).waitFor();
      await page.locator('ion-alert').waitFor({ state: 'detached' });
    }
    await submitNamePrompt('Save search', 'Coffee');
    await tab.openFromMenu('Work');
    await submitNamePrompt('Rename the category', 'Office');
    await tab.openFromMenu('errand');
    await submitNamePrompt('Rename the tag', 'town');
    await tab.waitUntilSaved();
    expect(await api('GET', '/todos')).to.containSubset([
      { tags: ['town', 'soon'] },
      { category: 'Office', tags: ['town'] },
    ]);

    await tab.openFromMenu('Coffee');
    await page.reload();
    await waitUntil(async () => expect(await tab.getTitles()).to.eql(['Order beans']));
    await tab.getButton('Remove from the menu').click();
    await waitUntil(async () => expect((await api('GET', '/me')).filters).to.eql([]));
  });

  it('searches all lists, offline too, and names the part that it cannot read', async () => {
    const user = await createUser([{ description: 'Buy stamps' }, { description: 'Buy ink', done: true }]);
    await (await createSharedList(user.caller)).save(user.caller, 'a', { description: 'Buy milk', tags: ['errand'] });
    const tab = await openAppAsUser(user);
    await tab.setOffline(true);
    async function expectSearchResults(search, titles) {
      await tab.getField('Search todos').fill(search);
      await waitUntil(async () => expect((await tab.getTitles()).sort()).to.eql(titles));
    }
    await expectSearchResults('buy', ['Buy milk', 'Buy stamps']);
    await expectSearchResults('is:done', ['Buy ink']);
    await expectSearchResults('#home @errand', ['Buy milk']);
    await expectSearchResults('#home due:someday', ['Buy milk']);
    await tab.waitForText(/cannot be read.*due:someday/);
    await tab.expectAccessible();
    await tab.openFromMenu('Today');
  });

  it('can be worked with the keyboard alone', async () => {
    const { tab, page, api } = await openSignedInApp([
      { id: 'a', description: 'First', priority: 'high' },
      { id: 'b', description: 'Second' },
      { id: 'c', description: 'Third', priority: 'low' },
    ]);
    for (const key of ['ArrowDown', 'x', 'Delete', 'u', 'Enter']) await page.keyboard.press(key);
    await tab.getField('Title').and(page.locator(':focus')).waitFor();
    await page.keyboard.press('End');
    await page.keyboard.type(' and last\n');

    await tab.getRow('Third and last').locator(':focus').waitFor();
    await tab.waitUntilSaved();
    const todos = (await api('GET', '/todos')).map(({ description, done }) => [description, done]);
    expect(todos).to.deep.equal([
      ['First', true],
      ['Second', false],
      ['Third and last', false],
    ]);
  });

  it('keeps the keyboard focus when another device reorders the rows', async () => {
    const { tab, page, api } = await openSignedInApp([
      { id: 'a', description: 'First' },
      { id: 'b', description: 'Second', priority: 'low' },
    ]);
    for (const key of ['ArrowDown', 'End']) await page.keyboard.press(key);
    await api('PATCH', '/todos/b', { priority: 'high' });
    await waitUntil(async () => expect(await tab.getTitles()).to.eql(['Second', 'First']));
    expect(await tab.getRow('Second').locator(':focus').count()).to.equal(1);

    await page.keyboard.press('n');
    await api('PATCH', '/todos/b', { priority: 'low' });
    await waitUntil(async () => expect(await tab.getTitles()).to.eql(['First', 'Second']));
    expect(await tab.quickAdd.and(page.locator(':focus')).count()).to.equal(1);
  });

  it('does not scroll when a new todo is added off screen, and names its group', async () => {
    const { tab, page } = await openSignedInApp(
      Array.from({ length: 30 }, (_, index) => ({ description: `t${index}`, dueDate: '2099-01-01' })),
    );
    await tab.addTodo('Some day');
    await tab.waitForText('Added “Some day” under No date.');
    expect(await page.locator('app-todo-list').evaluate(({ scrollTop }) => scrollTop)).to.equal(0);
  });

  it('on a German phone has English dates, whole titles, and the box for adding at the bottom', async () => {
    const description = 'Prepare the slides for the budget review with the finance team';
    const todos = [
      { description, dueDate: '2099-03-01T17:00:00' },
      ...[...'ABCDEFGH'].map((category) => ({ description: category, category })),
    ];
    const { tab, page } = await openSignedInApp(todos, { ...DARK_PHONE, locale: 'de-DE' });
    await tab.waitForText('1 Mar 2099, 17:00');
    expect(await page.getByText(description).evaluate((title) => title.scrollHeight - title.clientHeight)).to.equal(0);
    expect((await tab.quickAdd.boundingBox()).y).to.be.above(700);
    const colors = await page
      .locator('app-sidebar .dot')
      .evaluateAll((dots) => dots.map(({ style }) => style.background));
    expect(new Set(colors).size).to.equal(8);
  });

  it('shows markup as text wherever a todo appears', async () => {
    const markup = '<img src=x onerror=alert(1)><i>hi</i>';
    const { tab, page } = await openSignedInApp([{ description: markup, notes: markup, category: markup }]);
    const injected = page.locator('img[src="x"], i');
    expect(await tab.getRow(markup).innerText()).to.contain(markup);

    await tab.getCheckbox(markup).click();
    await tab.waitForText(`Completed “${markup}”`);
    expect(await injected.count()).to.equal(0);
    await tab.openEditor(markup);
    expect(await tab.getField('Title').inputValue()).to.equal(markup);
    expect(await injected.count()).to.equal(0);
  });

  it('renders a bounded number of rows of 5,000 todos, from however many pages', async () => {
    const { tab, page, api } = await openSignedInApp([{ id: 'a', description: 'A model for the rest' }]);
    const template = await api('GET', '/todos/a');
    const todos = Array.from({ length: 5000 }, (_, index) => ({
      ...template,
      id: `t${index}`,
      description: `Task ${index}`,
    }));
    // Storing so many would take longer than all the other tests of the list.
    await page.route(/\/v1\/sync/, (route) => {
      const start = Number(new URL(route.request().url()).searchParams.get('since')) || 0;
      const end = Math.min(start + 2000, todos.length);
      const json = {
        reset: start === 0,
        todos: todos.slice(start, end),
        deleted: [],
        token: `${end}`,
        more: end < 5000,
      };
      return route.fulfill({ json });
    });
    await page.reload();
    await tab.waitForText('5,000 to do');
    const rows = page.getByRole('checkbox');
    expect(await rows.count()).to.be.within(5, 40);

    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('End');
    await page.locator('[aria-posinset="5001"] :focus').waitFor();
    expect(await rows.count()).to.be.within(5, 40);

    expect(await page.getByRole('heading', { name: 'No date' }).boundingBox())
      .to.have.property('y')
      .above(0);

    await tab.getField('Search todos').fill('task 4321');
    await tab.getRow('Task 4321').waitFor();
  });
});
