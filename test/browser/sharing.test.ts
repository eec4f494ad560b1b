import { readFile } from 'node:fs/promises';
import { expect } from 'chai';
import { createSharedList } from '../support/lists.ts';
import { waitUntil } from '../support/wait.ts';
import {
  checkAndCloseAfterEach,
  createUser,
  getSharedStack,
  openApp,
  openAppAsUser,
  openSignedInApp,
} from './support/app.ts';

async function openMembers(tab) {
  await tab.page.getByRole('link', { name: 'Members' }).click();
  await tab.page.getByRole('list', { name: 'Members' }).getByText('You').waitFor();
}

async function createListWithGuest(role) {
  const [owner, guest] = [await createUser(), await createUser()];
  await guest.api('PATCH', '/me', { name: 'Guest' });
  const list = await createSharedList(owner.caller);
  await list.addMember(guest.caller, role);
  await list.save(owner.caller, 'a', { description: 'Buy milk', dueDate: '2020-01-01', category: 'Shop' });
  return { owner, guest, list };
}

describe('sharing', () => {
  checkAndCloseAfterEach();

  it("shows a disabled member's todo in the other members' Today", async () => {
    const { owner, guest, list } = await createListWithGuest('editor');
    const enabledMember = await createUser();
    await list.addMember(enabledMember.caller);
    await owner.api('PATCH', list.toListPath('/todos/a'), { assignee: guest.id });
    await list.save(owner.caller, 'b', { description: 'Mow', dueDate: '2020-01-01', assignee: enabledMember.id });
    await (await getSharedStack().user({ admin: true })).ok('PATCH', `/users/${guest.id}`, { disabled: true });
    const tab = await openAppAsUser(owner);
    await tab.openFromMenu('Today');
    await tab.getRow('Buy milk').waitFor();
    expect(await tab.getRow('Mow').count()).to.equal(0);
  });

  it('creates a list, invites someone who has yet to sign in, assigns to them, and says who did what', async () => {
    const { tab } = await openSignedInApp();
    await tab.openFromMenu('New list');
    await tab.getField('List name').fill('Home');
    await tab.getField('Your name').fill('Owner');
    await tab.getButton('Create list').click();
    await tab.page.getByRole('link', { name: 'Invite someone' }).click();
    await tab.getButton('Invite to edit').click();

    const guest = await openApp({ url: await tab.getField('Invitation link').inputValue() });
    await guest.waitForText('You are invited to a shared list.');
    await guest.getButton('Sign in').click();
    await guest.getField('User name').fill((await createUser()).name);
    await guest.getButton('Sign in').click();
    await guest.waitForText('Owner invites you to edit “Home”');
    await guest.getField('Your name').fill('Guest');
    await guest.getButton('Join the list').click();
    await guest.page.getByRole('heading', { level: 1, name: 'Home' }).waitFor();

    await tab.openFromMenu('Home');
    await tab.addTodo('Buy milk');
    await tab.openEditor('Buy milk');
    await tab.getField('Assigned to').selectOption('Guest');
    await tab.closeEditor();
    await guest.waitForText('Assigned to you: Buy milk');
    await guest.openFromMenu('Assigned to me');
    await guest.openEditor('Buy milk');
    await guest.showHistory();
    await guest.waitForText('Created by Owner');
    await guest.waitForText('Assigned to: None → You');
  });

  it('says so when a link has been used', async () => {
    const { tab, page } = await openSignedInApp();
    tab.expectFailedRequest(404);
    await page.goto(`${new URL(page.url()).origin}/join#tdi_used`);
    await tab.waitForText('wrong, used, revoked or expired');
  });

  it('tells the truth about a link that cannot change a role, was used, or is revoked', async () => {
    const { owner, guest, list } = await createListWithGuest('viewer');
    const tab = await openAppAsUser(owner);
    await tab.openFromMenu('Home');
    await tab.openEditor('Buy milk');
    expect(await tab.getField('Assigned to').locator('option').allTextContents()).to.eql(['Nobody', 'You']);
    await tab.closeEditor();
    await openMembers(tab);
    await tab.getButton('Invite to edit').click();
    const url = await tab.getField('Invitation link').inputValue();
    const guestTab = await openAppAsUser(guest);
    await guestTab.page.goto(url);
    await guestTab.waitForText('You can only view it, and a link does not change that.');

    await (await createUser()).api('POST', '/invitations/accept', { code: url.split('#')[1] });
    await tab.getField('Invitation link').waitFor({ state: 'detached' });
    await guestTab.page.reload();
    await guestTab.waitForText('You are already in “Home”');

    await tab.getButton('Invite to view').click();
    await tab.getField('Invitation link').waitFor();
    await tab.getButton('Revoke').click();
    await tab.getField('Invitation link').waitFor({ state: 'detached' });
    await list.setRole(guest, 'owner');
    await guestTab.waitForText('You now own “Home”.');
  });

  it('shows a viewer no control that would be refused', async () => {
    const { guest } = await createListWithGuest('viewer');
    const tab = await openAppAsUser(guest);
    await tab.openFromMenu('Home');
    await tab.waitForText('View only');
    const getVisibleControls = (scope) =>
      scope.locator('button:not(.button-native), input, select, textarea, ion-button').filter({ visible: true });
    expect(await getVisibleControls(tab.page.locator('app-todo-list')).allInnerTexts()).to.have.length(2);
    expect(await tab.quickAdd.count()).to.equal(0);
    await tab.page.locator('app-todo-row [data-main]').focus();
    for (const key of ['x', 'Delete', 't', 'Enter']) await tab.page.keyboard.press(key);
    await tab.getField('Title').waitFor();
    expect(
      await getVisibleControls(tab.editor.locator('.body')).and(tab.page.locator(':not(:disabled)')).count(),
    ).to.equal(0);
    await tab.getButton('Close').click();
    await openMembers(tab);
    expect(await getVisibleControls(tab.page.locator('ion-content')).allInnerTexts()).to.eql(['Leave list']);
    await tab.openFromMenu('Shop');
    expect(await tab.getButton('Rename the category').count()).to.equal(0);
  });

  it('changes a role, hands over, leaves, and deletes', async () => {
    const { owner, guest, list } = await createListWithGuest('editor');
    const tab = await openAppAsUser(owner);
    await tab.openFromMenu('Home');
    await openMembers(tab);
    await tab.getField('Role of Guest').selectOption('Can view');
    await waitUntil(async () => expect(await list.roles()).to.include({ [guest.id]: 'viewer' }));
    await tab.getField('Role of Guest').selectOption('Owner');
    await tab.getButton('Hand over').click();
    await tab.getButton('Leave list').click();
    await tab.getButton('Leave').click();
    await tab.page.getByRole('link', { name: 'Home' }).waitFor({ state: 'detached' });
    expect(await tab.getButton('Got it').count()).to.equal(0);
    expect(await list.roles(guest.caller)).to.eql({ [guest.id]: 'owner' });

    const newOwnerTab = await openAppAsUser(guest);
    await newOwnerTab.openFromMenu('Home');
    await openMembers(newOwnerTab);
    await newOwnerTab.getField('List name').fill('Mine');
    await newOwnerTab.getButton('Rename').click();
    await newOwnerTab.page.getByRole('heading', { level: 1, name: 'Mine' }).waitFor();
    await newOwnerTab.getButton('Delete list').click();
    await newOwnerTab.getButton('Delete').click();
    await waitUntil(async () => expect(await guest.api('GET', '/lists')).to.eql([]));
  });

  it('removes a member', async () => {
    const { owner, list } = await createListWithGuest('editor');
    const tab = await openAppAsUser(owner);
    await tab.openFromMenu('Home');
    await openMembers(tab);
    await tab.getButton('Remove Guest').click();
    await tab.getButton('Remove').click();
    await tab.getButton('Remove Guest').waitFor({ state: 'detached' });
    expect(await list.roles()).to.eql({ [owner.id]: 'owner' });
  });

  it('imports into a list, exports it, and makes a feed of it', async () => {
    const tab = await openAppAsUser((await createListWithGuest('editor')).guest);
    await tab.openFromMenu('Import and export');
    await tab.chooseFile(Buffer.from('Task,Priority\nSweep up,low\n'));
    await tab.getField('Import into').selectOption('Home');
    await tab.getButton('Import 1 todo').click();
    await tab.waitForText('Imported 1 todo.');
    await tab.getField('Export from').selectOption('Home');
    const [download] = await Promise.all([tab.page.waitForEvent('download'), tab.getButton('Download CSV').click()]);
    expect(await readFile(await download.path(), 'utf8'))
      .to.include('Sweep up')
      .and.include('Buy milk');

    await tab.openFromMenu('Settings');
    await tab.getButton('New key').click();
    await tab.getField('Key name').fill('Calendar');
    await tab.getField('List').selectOption('Home');
    await tab.getButton('Create key').click();
    expect(await (await fetch(await tab.getField('Calendar feed').inputValue())).text()).to.include('Buy milk');
  });
});
