import { expect } from 'chai';
import { createSharedList } from '../support/lists.ts';
import { checkAndCloseAfterEach, createUser, DARK_PHONE, openApp } from './support/app.ts';

const TODOS = [
  {
    id: 'a',
    description: 'Overdue and urgent',
    priority: 'high',
    dueDate: '2020-01-01',
    category: 'Work',
    notes: 'https://example.com',
  },
  { description: 'A subtask', parentId: 'a' },
  {
    description: 'Long '.repeat(100).trim(),
    priority: 'low',
    remindAt: '2099-01-01T09:00:00Z',
    category: 'x'.repeat(100),
  },
  { description: 'Finished', priority: 'normal', done: true },
];

for (const [device, options] of [
  ['a light desktop', {}],
  ['a dark phone', DARK_PHONE],
]) {
  describe(`on ${device}`, () => {
    checkAndCloseAfterEach();

    it('has no serious axe findings, and nothing wider than the screen, on any page', async () => {
      const { name, id, caller } = await createUser(TODOS);
      const list = await createSharedList(caller);
      await list.addMember((await createUser()).caller);
      await list.save(caller, 'shared', { assignee: id, dueDate: '2020-01-01', repeat: { rule: 'FREQ=DAILY' } });
      const tab = await openApp(options);
      async function checkPage() {
        await tab.page.getByRole('status', { name: 'Loading' }).first().waitFor({ state: 'detached' });
        await tab.expectAccessible();
        const countOverflowing = (columns) =>
          columns.filter((column) => column.scrollWidth > column.clientWidth).length;
        expect(await tab.page.locator('.column, app-editor .body').evaluateAll(countOverflowing)).to.equal(0);
      }

      await tab.getButton('Sign in').waitFor();
      await checkPage();
      await tab.signIn(name);
      await checkPage();
      await tab.quickAdd.fill('Gym every monday 7pm p1 #health');
      await tab.getButton('More for Overdue and urgent').click();
      await checkPage();
      await tab.page.keyboard.press('Escape');
      await checkPage();
      await tab.openEditor('Overdue and urgent');
      await checkPage();
      await tab.showHistory();
      await checkPage();
      await tab.getButton('Close').click();
      for (const page of [
        'Today',
        'Upcoming',
        'Assigned to me',
        'New list',
        'Archive',
        'Trash',
        'Import and export',
        'Settings',
      ]) {
        await tab.openFromMenu(page);
        await checkPage();
      }
      await tab.getButton('New key').click();
      await tab.getButton('New webhook').click();
      await tab.getButton('Add an e-mail address or phone').click();
      await checkPage();
      await tab.openFromMenu('Home');
      await checkPage();
      await tab.page.getByRole('link', { name: 'Members' }).click();
      await tab.getButton('Invite to edit').click();
      const invitationUrl = new URL(await tab.getField('Invitation link').inputValue());
      invitationUrl.hash = (await (await createSharedList((await createUser()).caller)).invite()).code;
      await tab.page.goto(invitationUrl.href);
      await tab.getButton('Join the list').waitFor();
      await checkPage();
      await tab.openFromMenu('Home');
      await tab.page.getByRole('link', { name: 'Members' }).click();
      await tab.getButton('Revoke').waitFor();
      await checkPage();
    });
  });
}
