import { expect } from 'chai';
import { createSharedList } from '../support/lists.ts';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, createUser, DARK_PHONE, openAppAsUser, openSignedInApp } from './support/app.ts';

/** Wednesday, January 7. */
const FIXED_CLOCK = { prepare: (context) => context.clock.setFixedTime('2099-01-07T11:00:00Z') };
/** `day` is a day of January 2099, with an optional time. */
const buildTodo = (id, day, fields = {}) => ({ id, description: id, dueDate: day && `2099-01-${day}`, ...fields });
const waitForTitles = (tab, titles) => waitUntil(async () => expect(await tab.getTitles()).to.eql(titles));

/** Waits until the todos in `expectedDays` are stored with those days, in the form that `buildTodo` takes. */
function waitForStoredDays(api, expectedDays) {
  return waitUntil(async () => {
    const days = (await api('GET', '/todos')).map(({ id, dueDate }) => [id, dueDate?.slice(8)]);
    expect(Object.fromEntries(days)).to.include(expectedDays);
  });
}

async function selectTodos(tab, ...descriptions) {
  for (const description of descriptions) await tab.getTitleButton(description).click({ modifiers: ['ControlOrMeta'] });
}

describe('an action in a view', () => {
  checkAndCloseAfterEach();

  it('moves what Overdue counts, and of all that is selected in Today only what is due', async () => {
    const { tab, page, api } = await openSignedInApp(
      [
        buildTodo('Trip', '02'),
        buildTodo('Late', '03', { parentId: 'Trip' }),
        buildTodo('Future', '20', { parentId: 'Trip' }),
        buildTodo('Undated', undefined, { parentId: 'Trip' }),
        buildTodo('Finished', '01', { parentId: 'Trip', done: true }),
      ],
      FIXED_CLOCK,
    );
    const unchanged = { Future: '20', Undated: undefined, Finished: '01' };
    await tab.openFromMenu('Today');
    await tab.getButton('Overdue 2').waitFor();
    await tab.getButton('Reschedule').click();
    await tab.getButton('Today').click();
    await tab.waitForMessage('Moved 2 todos to Today');
    await waitForStoredDays(api, { Trip: '07', Late: '07', ...unchanged });

    await tab.getTitleButton('Undated').press('Alt+ArrowLeft');
    await tab.waitForMessage('By itself it would not show on this page');
    await page.keyboard.press('ControlOrMeta+a');
    await tab.waitForText('2 selected');
    await page.keyboard.press('m');
    await waitForStoredDays(api, { Trip: '08', Late: '08', ...unchanged });
  });

  it('orders a subtask in Today by time or by hand, and deselects what another device moves away', async () => {
    const { tab, api } = await openSignedInApp(
      [
        buildTodo('Trip', '20'),
        buildTodo('Book', '07T14:00:00', { parentId: 'Trip' }),
        buildTodo('Pack', undefined, { parentId: 'Trip' }),
        buildTodo('Film', '07T21:00:00'),
      ],
      FIXED_CLOCK,
    );
    await tab.openFromMenu('Today');
    await waitForTitles(tab, ['Book', 'Film']);
    await tab.getTitleButton('Book').press('Alt+ArrowDown');
    await waitForTitles(tab, ['Film', 'Book']);
    await selectTodos(tab, 'Film', 'Book');
    await tab.waitForText('2 selected');
    await api('PATCH', '/todos/Film', { dueDate: '2099-01-21' });
    await tab.waitForText('1 selected');
    await tab.openFromMenu('Todos');
    await waitForTitles(tab, ['Trip', '-Book', '-Pack', 'Film']);
  });

  it('asks once about the series that it moves, however the date is chosen', async () => {
    const repeat = { rule: 'FREQ=WEEKLY;BYDAY=MO' };
    const { tab, page, api } = await openSignedInApp(
      [buildTodo('Bins', '05', { repeat }), buildTodo('Gym', '05', { repeat }), buildTodo('Call', '05')],
      FIXED_CLOCK,
    );
    async function answerQuestion(name) {
      await tab.getButton(name).click();
      await page.locator('ion-alert').waitFor({ state: 'detached' });
    }
    await tab.openFromMenu('Upcoming');
    await tab.getButton('Reschedule').click();
    await page.getByRole('dialog').getByRole('button', { name: 'Today', exact: true }).click();
    await tab.waitForMessage('Moved 3 todos to Today. Later dates stay (2 todos)');

    await selectTodos(tab, 'Bins', 'Gym', 'Call');
    await page.keyboard.press('m');
    await tab.waitForText('2 todos repeat');
    await page.locator('ion-toast').waitFor({ state: 'detached' });
    await tab.expectAccessible();
    await answerQuestion('Cancel');
    await tab.waitForText('3 selected');
    await tab.dragAndDrop(tab.getRow('Call'), page.getByRole('heading', { name: 'Tomorrow · Jan 8' }));
    await answerQuestion('All from now on');
    await tab.waitForMessage('Moved 3 todos to Tomorrow. Later dates follow (2 todos)');
    await waitForStoredDays(api, { Bins: '08', Gym: '08', Call: '08' });
    expect((await api('GET', '/todos/Gym')).repeat.rule).to.equal('FREQ=WEEKLY;BYDAY=TH');

    await tab.getTitleButton('Bins').press('t');
    await tab.getButton('Only this one').and(page.locator(':focus')).press('Enter');
    await tab.getRow('Bins', 'Today · Jan 7').locator(':focus').waitFor();
    await tab.waitForMessage('Moved “Bins” to Today. Later dates stay');
  });

  it('drops a todo or a selection either on a day or in an order, and never both', async () => {
    const { tab, page, api } = await openSignedInApp(
      [
        buildTodo('a', '07'),
        buildTodo('b', '07'),
        buildTodo('Tea', '08T15:00:00'),
        buildTodo('Cup', undefined, { parentId: 'Tea' }),
        buildTodo('Far', '09'),
      ],
      FIXED_CLOCK,
    );
    // Neither an order among other days, nor a date.
    await tab.dragAndDrop(tab.getRow('Far'), tab.getRow('Tea'), -15);
    await tab.getTitleButton('Far').press('Alt+ArrowUp');
    await tab.waitForMessage('It is already the first of its day');
    await waitForStoredDays(api, { Far: '09' });

    await tab.openFromMenu('Upcoming');
    await selectTodos(tab, 'a', 'b');
    await tab.dragAndDrop(tab.getRow('a'), tab.getRow('Cup'), 10);
    await tab.waitForMessage('Moved 2 todos to Tomorrow');
    await waitForTitles(tab, ['Tea', '-Cup', 'a', 'b', 'Far']);
    await tab.dragAndDrop(tab.getRow('b'), tab.getRow('Cup'), 10);
    await tab.waitForMessage('Reordered “b”');
    await waitForTitles(tab, ['Tea', '-Cup', 'b', 'a', 'Far']);
    await tab.getTitleButton('b').press('d');
    await tab.getField('Date in words').pressSequentially('tomorrow 7am\n');
    await waitForTitles(tab, ['b', 'Tea', '-Cup', 'a', 'Far']);
    await selectTodos(tab, 'a', 'b');
    await tab.dragAndDrop(tab.getRow('a'), tab.getRow('Cup'), -10);
    await tab.waitForMessage('Moved 2 todos under “Tea”');
    await waitForTitles(tab, ['Tea', '-b', '-a', '-Cup', 'Far']);

    await tab.getField('Search todos').fill('a');
    await page.getByRole('heading', { level: 1, name: 'Search' }).waitFor();
    await tab.getTitleButton('Far').press('Alt+ArrowRight');
    await tab.waitForMessage('Search results cannot be ordered or nested');
  });

  it('ends adding subtasks with their parent, merges a renamed category, and offers a viewer nothing', async () => {
    const user = await createUser([
      buildTodo('Dig', undefined, { category: 'garden' }),
      buildTodo('Mop', undefined, { category: 'home' }),
    ]);
    const other = await createUser();
    await other.api('PATCH', '/me', { name: 'Vera' });
    const [ownList, otherList] = [
      await createSharedList(user.caller, 'Ours'),
      await createSharedList(other.caller, 'Hers'),
    ];
    await ownList.addMember(other.caller, 'viewer');
    await otherList.addMember(user.caller, 'viewer');
    await ownList.save(user.caller, 'Shop', { description: 'Shop' });
    await otherList.save(other.caller, 'Read', { category: 'books' });
    const tab = await openAppAsUser(user);
    const { page } = tab;

    await tab.getTitleButton('Mop').press('s');
    await page.keyboard.type('Bucket\n');
    await tab.getRow('Bucket').waitFor();
    await tab.getCheckbox('Mop').click();
    await tab.waitForMessage('Completed “Mop” and 1 subtask');
    await tab.addTodo('Next');
    await waitForTitles(tab, ['Dig', 'Next', 'Mop', '-Bucket']);

    await tab.openFromMenu('garden');
    await tab.getButton('Rename the category').click();
    await tab.getField('Name').and(page.locator(':focus')).fill('Home');
    await page.keyboard.press('Enter');
    await waitForTitles(tab, ['Dig', 'Mop', '-Bucket']);
    await tab.waitForMessage('Renamed the category of “Dig” to home');
    await tab.getButton('Undo').click();
    await page.getByRole('heading', { level: 1, name: 'garden' }).waitFor();
    await waitForTitles(tab, ['Dig']);

    await tab.openFromMenu('books');
    expect(await tab.getButton('Rename the category').count()).to.equal(0);
    await tab.openFromMenu('Ours');
    await tab.getTitleButton('Shop').press('a');
    await tab.getButton('Nobody').waitFor();
    expect(await tab.getButton('Vera').count()).to.equal(0);
  });

  it('leaves room for the list and the last day of Month on a small phone, upright and sideways', async () => {
    const { tab, page } = await openSignedInApp([buildTodo('Call', '07')], { ...DARK_PHONE, ...FIXED_CLOCK });
    await tab.openFromMenu('Upcoming');
    await tab.getButton('Month').click();
    for (const [width, height] of [
      [740, 360],
      [568, 320],
      [320, 480],
    ]) {
      await page.setViewportSize({ width, height });
      await page.locator('.days button').last().click({ trial: true });
      await tab.getCheckbox('Call').click({ trial: true });
      await waitUntil(async () => expect((await page.locator('app-todo-list').boundingBox()).height).to.be.above(100));
    }
    await tab.expectAccessible();
  });
});
