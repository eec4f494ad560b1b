import { expect } from 'chai';
import { createSharedList } from '../support/lists.ts';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, createUser, openAppAsUser } from './support/app.ts';

const IDS = ['a', 'b', 'c', 'd', 'e'];

/** Opens a list with five todos that the user shares with Sam. The clock is fixed on a Wednesday. */
async function openSharedList() {
  const [user, sam] = [await createUser(), await createUser()];
  await sam.api('PATCH', '/me', { name: 'Sam Lee' });
  const list = await createSharedList(user.caller);
  await list.addMember(sam.caller);
  for (const id of IDS) await list.save(user.caller, id, { description: id });
  const tab = await openAppAsUser(user, { prepare: (context) => context.clock.setFixedTime('2099-01-07T11:00:00Z') });
  await tab.openFromMenu('Home');
  /** Waits for one field of the list's todos to have these values. */
  const waitForFieldValues = (field, values) =>
    waitUntil(async () => {
      const todos = (await user.api('GET', list.toListPath('/todos'))).filter(({ id }) => IDS.includes(id));
      expect(todos.map((todo) => todo[field])).to.eql(values);
    });
  return { tab, page: tab.page, user, sam, list, holds: waitForFieldValues };
}

describe('shortcuts', () => {
  checkAndCloseAfterEach();
  const none = undefined;

  it('take few clicks', async () => {
    const { tab, page, user, sam, list, holds: waitForFieldValues } = await openSharedList();
    const createClickSequence =
      (...names) =>
      async () => {
        for (const name of names) await tab.getButton(name).click();
      };
    expect(await tab.countClicks(createClickSequence('More for a', 'High'))).to.equal(2);
    await waitForFieldValues('priority', ['high', 'normal', 'normal', 'normal', 'normal']);
    expect(await tab.countClicks(createClickSequence('More for b', 'Sam Lee'))).to.equal(2);
    await waitForFieldValues('assignee', [none, sam.id, none, none, none]);

    const postponeAll = async () => {
      for (const id of IDS) await tab.getTitleButton(id).click({ modifiers: ['ControlOrMeta'] });
      await createClickSequence('Date', 'Tomorrow')();
    };
    expect(await tab.countClicks(postponeAll)).to.equal(7);
    await waitForFieldValues('dueDate', Array(5).fill('2099-01-08'));
    await page.keyboard.press('u');
    await waitForFieldValues('dueDate', Array(5).fill(none));

    expect(await tab.countClicks(createClickSequence('More for e', 'Move to…', 'Todos'))).to.equal(3);
    await waitForFieldValues('id', ['a', 'b', 'c', 'd']);

    await tab.openFromMenu('Today');
    const addAssignedTodo = async () => {
      await tab.quickAdd.click();
      await page.keyboard.type('Mow +');
      await page.getByRole('option', { name: 'Sam Lee Home' }).click();
      await page.keyboard.press('Enter');
    };
    expect(await tab.countClicks(addAssignedTodo)).to.equal(2);
    const mow = { description: 'Mow', assignee: sam.id, dueDate: '2099-01-07' };
    await waitUntil(async () => expect(await user.api('GET', list.toListPath('/todos'))).to.containSubset([mow]));
  });

  it('do one thing to several todos, by mouse or by key, with one undo', async () => {
    const { tab, page, user, holds: waitForFieldValues } = await openSharedList();
    async function selectThree(...buttons) {
      await tab.getTitleButton('b').click({ modifiers: ['ControlOrMeta'] });
      await tab.getTitleButton('d').click({ modifiers: ['Shift'] });
      await tab.waitForText('3 selected');
      for (const name of buttons) await tab.getButton(name).click();
    }
    await selectThree('Tag');
    await tab.getField('Find or add a tag').pressSequentially('garden\n');
    await waitForFieldValues('tags', [none, ['garden'], ['garden'], ['garden'], none]);
    await selectThree('Assign', 'You');
    await waitForFieldValues('assignee', [none, user.id, user.id, user.id, none]);
    for (const buttons of [['Move', 'Todos'], ['Delete']]) {
      await selectThree(...buttons);
      await waitForFieldValues('id', ['a', 'e']);
      await page.keyboard.press('u');
      await waitForFieldValues('assignee', [none, user.id, user.id, user.id, none]);
    }

    await tab.getTitleButton('d').focus();
    for (const key of ['Space', 'Shift+ArrowDown', '3']) await page.keyboard.press(key);
    await waitForFieldValues('priority', ['normal', 'normal', 'normal', 'low', 'low']);
    await page.keyboard.press('a');
    await tab.getButton('You').and(page.locator(':focus')).press('ArrowDown');
    await page.keyboard.press('Escape');
    await tab.getTitleButton('e').and(page.locator(':focus')).waitFor();
    for (const key of ['ControlOrMeta+a', 'x']) await page.keyboard.press(key);
    await waitForFieldValues('done', Array(5).fill(true));

    for (const key of ['Escape', 'g', 'u']) await page.keyboard.press(key);
    await page.getByRole('heading', { level: 1, name: 'Upcoming' }).waitFor();
    await page.keyboard.press('?');
    await page.getByRole('dialog', { name: 'Keys' }).getByText('Move to a list').waitFor();
    await tab.expectAccessible();
  });
});
