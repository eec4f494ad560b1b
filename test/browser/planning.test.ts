import { expect } from 'chai';
import * as fc from 'fast-check';
import { findPositionBetween } from '../../client/src/app/state/todos/order.ts';
import { createSharedList } from '../support/lists.ts';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, createUser, DARK_PHONE, openAppAsUser, openSignedInApp } from './support/app.ts';

/** A Wednesday. */
const NOW = '2099-01-07T11:00:00Z';
const FIXED_CLOCK = { prepare: (context) => context.clock.setFixedTime(NOW) };
const buildOrderedTodos = (...names) => names.map((id, index) => ({ id, description: id, position: `p${index}` }));
const TODO_TREE = [
  { id: 'trip', description: 'Trip' },
  { id: 'book', description: 'Book', parentId: 'trip' },
  { id: 'pay', description: 'Pay', parentId: 'book' },
  { id: 'pack', description: 'Pack', parentId: 'trip', done: true },
];

const waitForTitles = (tab, titles) => waitUntil(async () => expect(await tab.getTitles()).to.eql(titles));
const waitForStoredFields = (api, id, fields) =>
  waitUntil(async () => expect(await api('GET', `/todos/${id}`)).to.include(fields));

async function getCenterPoint(locator, offsetY = 0) {
  await locator
    .page()
    .waitForFunction(() => document.getAnimations().every(({ playState }) => playState !== 'running'));
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 + offsetY };
}

/** Dispatches a tap with the timestamp `time`, regardless of when the page receives it. */
async function dispatchTap(page, point, time) {
  const session = await page.context().newCDPSession(page);
  const timestamp = time / 1000;
  await session.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: [point], timestamp });
  await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [], timestamp });
}

/** Dispatches touch events through CDP, since Playwright's touch API supports only taps. */
async function dispatchTouchDrag(page, from, to, afterTouchStart = async () => {}) {
  const session = await page.context().newCDPSession(page);
  const sendTouchEvent = (type, ...touchPoints) => session.send('Input.dispatchTouchEvent', { type, touchPoints });
  await sendTouchEvent('touchStart', from);
  await afterTouchStart();
  for (const fraction of [0.2, 0.5, 1])
    await sendTouchEvent('touchMove', {
      x: from.x + (to.x - from.x) * fraction,
      y: from.y + (to.y - from.y) * fraction,
    });
  await sendTouchEvent('touchEnd');
}

describe('planning', () => {
  checkAndCloseAfterEach();

  it("opens on Today, which holds what is the user's to do, and drags a todo to a list", async () => {
    const [user, other] = [
      await createUser([
        { id: 'late', description: 'Late', dueDate: '2099-01-01T09:00:00' },
        { description: 'Whenever' },
      ]),
      await createUser(),
    ];
    const list = await createSharedList(user.caller);
    await list.addMember(other.caller);
    await list.save(user.caller, 'a', { description: 'Shared', dueDate: '2099-01-07' });
    await list.save(user.caller, 'b', { description: 'Theirs', dueDate: '2099-01-02', assignee: other.id });
    const tab = await openAppAsUser(user, FIXED_CLOCK);
    await tab.page.goto(new URL(tab.page.url()).origin);
    await tab.addTodo('Added here');
    await waitForTitles(tab, ['Late', 'Shared', 'Added here']);
    expect(await tab.getRow('Shared', 'Today').innerText())
      .to.include('Home')
      .and.not.include('Today');
    await tab.getButton('Reschedule').click();
    await tab.getButton('Today').click();
    await tab.getRow('Late', 'Today').getByText('9:00').waitFor();
    await tab.dragAndDrop(tab.getRow('Late'), tab.page.getByRole('link', { name: 'Home' }));
    await waitUntil(async () =>
      expect(await user.api('GET', list.toListPath('/todos'))).to.containSubset([
        { id: 'late', dueDate: '2099-01-07T09:00:00+00:00' },
        { id: 'b', dueDate: '2099-01-02' },
      ]),
    );
  });

  it('shows Upcoming as a calendar, with days to add to and drop on, and what repeats', async () => {
    const bins = { id: 'bins', description: 'Bins', dueDate: '2099-01-08', repeat: { rule: 'FREQ=WEEKLY' } };
    const { tab, page, api } = await openSignedInApp(
      [bins, { id: 'a', description: 'Call', dueDate: '2099-01-07' }],
      FIXED_CLOCK,
    );
    await tab.openFromMenu('Upcoming');
    await page
      .locator('li[data-group="Thursday · Jan 15"]')
      .getByRole('button', { name: 'Later occurrence of Bins' })
      .waitFor();
    await tab.getButton('Add to Friday · Jan 9').click();
    await page.keyboard.type('Shop\n');
    await tab.getRow('Shop', 'Friday · Jan 9').waitFor();
    await tab.dragAndDrop(tab.getRow('Call'), page.getByRole('heading', { name: 'Saturday · Jan 10' }));
    await waitForStoredFields(api, 'a', { dueDate: '2099-01-10' });
    await tab.dragAndDrop(tab.getRow('Shop'), tab.getButton('Sunday, January 11, 2099'));
    await tab.getButton('More for Bins').click();
    await tab.getButton('Skip this occurrence').click();
    await waitForStoredFields(api, 'bins', { dueDate: '2099-01-15', done: false });

    await tab.getButton('Month').click();
    await tab.getButton('Thursday, January 29, 2099, 1 todo').waitFor();
    await tab.expectAccessible();
    await tab.getButton('Sunday, January 11, 2099, 1 todo').click();
    await tab.addTodo('Cook');
    await waitUntil(async () => expect((await tab.getTitles()).slice(0, 2)).to.eql(['Shop', 'Cook']));
  });

  it('reschedules by key and by menu, and a reminder moves with its date', async () => {
    const todo = { id: 'a', description: 'Call', dueDate: '2099-03-01T17:00:00', remindAt: '2099-02-28T08:00:00.000Z' };
    const { tab, page, api } = await openSignedInApp([todo], { ...FIXED_CLOCK, timezoneId: 'Europe/Berlin' });
    await tab.getTitleButton('Call').focus();
    for (const [key, day] of [
      ['m', '08'],
      ['w', '12'],
    ]) {
      await page.keyboard.press(key);
      await waitForStoredFields(api, 'a', { dueDate: `2099-01-${day}T17:00:00` });
      await tab.getRow('Call').locator(':focus').waitFor();
    }
    await page.keyboard.press('d');
    await tab.getField('Date in words').pressSequentially('2 july\n');
    await waitForStoredFields(api, 'a', { dueDate: '2099-07-02T17:00:00', remindAt: '2099-07-01T07:00:00.000Z' });
    await tab.openEditor('Call');
    await tab.setChipValue('Date', '2099-07-04');
    await tab.closeEditor();
    await waitForStoredFields(api, 'a', { remindAt: '2099-07-03T07:00:00.000Z' });
  });

  it('moves all that are overdue at once, and back with one undo', async () => {
    const { tab, api } = await openSignedInApp(
      buildOrderedTodos('a', 'b').map((todo) => ({ ...todo, dueDate: '2099-01-02' })),
      FIXED_CLOCK,
    );
    await tab.getButton('Reschedule').click();
    await tab.getButton('Today').click();
    for (const id of ['a', 'b']) await waitForStoredFields(api, id, { dueDate: '2099-01-07' });
    await tab.getButton('Undo').click();
    for (const id of ['a', 'b']) await waitForStoredFields(api, id, { dueDate: '2099-01-02' });
  });

  it('orders by keyboard and by dragging, writing only the todo that moved', async () => {
    const { tab, page, api } = await openSignedInApp(['a', 'b', 'c'].map((id) => ({ id, description: id })));
    await waitForTitles(tab, ['a', 'b', 'c']);
    await tab.getTitleButton('a').focus();
    await page.keyboard.press('Alt+ArrowDown');
    await waitForTitles(tab, ['b', 'a', 'c']);
    await tab.getRow('a').locator(':focus').waitFor();
    await page.keyboard.press('Alt+ArrowRight');
    await waitForTitles(tab, ['b', '-a', 'c']);
    await tab.getRow('a').locator(':focus').waitFor();
    await page.keyboard.press('Alt+ArrowLeft');
    await waitForTitles(tab, ['b', 'a', 'c']);

    await tab.dragAndDrop(tab.getRow('c'), tab.getRow('b'), -15);
    await waitForTitles(tab, ['c', 'b', 'a']);
    await tab.waitUntilSaved();
    await page.reload();
    await waitForTitles(tab, ['c', 'b', 'a']);
    expect(await tab.editor.count()).to.equal(0);
    expect(await api('GET', '/todos/b')).to.include({ version: 1 });
  });

  it('finds a position between any two that are not adjacent', () => {
    const position = fc.stringMatching(/^[01yzA]{1,4}$/);
    const property = fc.property(position, position, (a, b) => {
      const [low, high] = [a, b].sort();
      const found = findPositionBetween(low, high);
      if (found === undefined) expect(high).to.match(new RegExp(`^${low}0*$`));
      else expect(low < found && found < high).to.equal(true);
    });
    return fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it('on a phone, swipes to reschedule or complete, drags or selects after a hold, and takes a double tap for one', async () => {
    const { tab, page, api } = await openSignedInApp(buildOrderedTodos('a', 'b', 'c', 'd', 'e'), DARK_PHONE);
    const a = await getCenterPoint(tab.getRow('a'));
    await dispatchTouchDrag(page, a, { ...a, x: a.x - 130 });
    await page.getByRole('dialog', { name: 'Schedule a' }).waitFor();
    await tab.getButton('Tomorrow').tap();
    await tab.getRow('a', 'Upcoming').waitFor();
    const b = await getCenterPoint(tab.getRow('b'));
    await dispatchTouchDrag(page, b, { ...b, x: b.x + 130 });
    await waitForStoredFields(api, 'b', { done: true });

    const waitForLongPress = () => page.locator('[data-gesture="drag"]').waitFor();
    await dispatchTouchDrag(
      page,
      await getCenterPoint(tab.getRow('e')),
      await getCenterPoint(tab.getRow('c'), -15),
      waitForLongPress,
    );
    await waitForTitles(tab, ['a', 'e', 'c', 'd', 'b']);

    const d = await getCenterPoint(tab.getRow('d'));
    await dispatchTouchDrag(page, d, d, waitForLongPress);
    await tab.getTitleButton('c').tap();
    await tab.waitForText('2 selected');
    await tab.expectAccessible();
    await tab.getButton('Clear the selection').tap();

    const point = await getCenterPoint(tab.getCheckbox('e'));
    const tappedAt = Date.now();
    await dispatchTap(page, point, tappedAt);
    await tab.getRow('e', 'Done').waitFor();
    await getCenterPoint(tab.getCheckbox('c'));
    await dispatchTap(page, point, tappedAt + 450);
    await tab.addTodo('f');
    await waitUntil(async () => expect(await api('GET', '/todos')).to.have.length(6));
    expect(await api('GET', '/todos/c')).to.include({ done: false });
  });
});

describe('subtasks', () => {
  checkAndCloseAfterEach();
  const getCompletedIds = async (api) => (await api('GET', '/todos')).filter(({ done }) => done).map(({ id }) => id);

  it('nest, show progress, are added from the menu, and stay folded after a reload, as do groups', async () => {
    const cycle = [
      { id: 'x', description: 'x', parentId: 'y', done: true },
      { id: 'y', description: 'y', parentId: 'x', done: true },
    ];
    const { tab, page } = await openSignedInApp([...TODO_TREE, ...cycle]);
    await tab.getButton('More for Trip').click();
    await tab.getButton('Add a subtask').click();
    await page.keyboard.type('Go\n');
    await waitForTitles(tab, ['Trip', '-Book', '--Pay', '-Pack', '-Go', 'y', 'x']);
    await tab.getButton('1/3 subtasks of Trip done').click();
    await tab.getButton('Done 2').click();
    await tab.waitUntilSaved();
    await page.reload();
    await waitForTitles(tab, ['Trip']);
  });

  it('are completed, deleted and moved with their parent, and one undo brings all back', async () => {
    const user = await createUser(TODO_TREE);
    const list = await createSharedList(user.caller);
    const tab = await openAppAsUser(user);
    async function undoAndExpectOriginal(check) {
      await waitUntil(check);
      await tab.getButton('Undo').click();
      await waitForTitles(tab, ['Trip', '-Book', '--Pay', '-Pack']);
      await tab.waitUntilSaved();
      expect([await getCompletedIds(user.api), (await user.api('GET', '/todos')).length]).to.eql([['pack'], 4]);
    }
    await tab.completeTodo('Trip');
    await undoAndExpectOriginal(async () => expect(await getCompletedIds(user.api)).to.have.length(4));
    await tab.deleteTodo('Trip');
    await undoAndExpectOriginal(async () => expect(await user.api('GET', '/todos')).to.eql([]));
    await tab.openEditor('Trip');
    await tab.getField('List').selectOption('Home');
    await tab.closeEditor();
    await undoAndExpectOriginal(async () => expect(await user.api('GET', list.toListPath('/todos'))).to.have.length(4));
  });

  it('are reopened when their parent repeats', async () => {
    const [parent, ...rest] = TODO_TREE;
    const { tab, api } = await openSignedInApp([
      { ...parent, dueDate: '2099-01-31', repeat: { rule: 'FREQ=MONTHLY' } },
      ...rest,
    ]);
    await tab.completeTodo('Trip');
    await tab.waitForText('Next: Feb 28, 2099');
    await waitUntil(async () => expect(await getCompletedIds(api)).to.eql([]));
  });
});
