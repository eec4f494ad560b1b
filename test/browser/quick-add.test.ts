import { expect } from 'chai';
import { createSharedList } from '../support/lists.ts';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, createUser, openAppAsUser, openSignedInApp } from './support/app.ts';

/** A Wednesday. */
const NOW = '2099-01-07T11:00:00Z';

describe('quick add', () => {
  checkAndCloseAfterEach();

  it('reads ordinary English beside the marks', async () => {
    const { tab, page, api } = await openSignedInApp([{ description: 'Known', category: 'Side project' }]);
    await page.clock.setFixedTime(NOW);
    await page.reload();
    const LINES = {
      'dentist next tue at 9:30 p1 #health': {
        description: 'dentist',
        dueDate: '2099-01-13T09:30:00',
        priority: 'high',
        category: 'health',
      },
      'Ship it #SIDE-PROJECT, @friday !low.': {
        description: 'Ship it.',
        dueDate: '2099-01-09',
        priority: 'low',
        category: 'Side project',
      },
      'water plants every! 3 days': {
        description: 'water plants',
        repeat: { rule: 'FREQ=DAILY;INTERVAL=3', from: 'completion', start: '2099-01-07', timeZone: 'UTC' },
      },
      'read https://example.com/today and "Friday"': {
        description: 'read https://example.com/today and "Friday"',
        dueDate: undefined,
      },
      tomorrow: { description: 'tomorrow', dueDate: undefined },
    };
    for (const line of Object.keys(LINES)) await tab.addTodo(line);
    await waitUntil(async () => expect(await api('GET', '/todos')).to.have.length(6));
    const todos = await api('GET', '/todos');
    for (const expected of Object.values(LINES)) {
      expect({
        dueDate: undefined,
        ...todos.find(({ description }) => description === expected.description),
      }).to.deep.include(expected);
    }
  });

  it('shows what it understood, and one tap turns a part back into text', async () => {
    const { tab, page, api } = await openSignedInApp();
    await tab.quickAdd.fill('Watch Friday p1');
    await page.getByTitle('Keep “Friday” as text').click();
    await tab.getButton('High priority').waitFor();
    await page.keyboard.press('Enter');
    await tab.getRow('Watch Friday', 'No date').waitFor();
    await tab.waitUntilSaved();
    expect((await api('GET', '/todos'))[0]).to.include({ description: 'Watch Friday', priority: 'high' });
  });

  it('knows lists, members, tags, reminders and the order of dates', async () => {
    const [user, sam] = [await createUser(), await createUser()];
    await sam.api('PATCH', '/me', { name: 'Sam' });
    const list = await createSharedList(user.caller, 'Household');
    await list.addMember(sam.caller);
    const tab = await openAppAsUser(user, { locale: 'en-GB', timezoneId: 'Europe/Berlin' });
    await tab.quickAdd.fill('Mow #household +nobody');
    await tab.waitForText('No member of the list has that name.');
    await tab.quickAdd.fill('Mow 5/1/2099 7pm #household +sa @garden !30m');
    for (const chip of ['In Household', 'Assigned to: Sam', '5 Jan 2099, 19:00']) await tab.getButton(chip).waitFor();
    await tab.quickAdd.press('Enter');
    await tab.openFromMenu('Household');
    await tab.getRow('Mow').getByText('@garden').waitFor();
    await tab.openEditor('Mow');
    await tab.setChipValue('Tags', '@in town');
    await tab.closeEditor();
    expect((await user.api('GET', list.toListPath('/todos')))[0]).to.deep.include({
      dueDate: '2099-01-05T19:00:00+01:00',
      assignee: sam.id,
      tags: ['garden', 'in town'],
      remindBefore: [30],
    });
  });

  it("adds to the shared list of a category, or of one's assignments, and shares no private category", async () => {
    const user = await createUser([{ description: 'Diary', category: 'Both' }]);
    const list = await createSharedList(user.caller);
    for (const category of ['Dairy', 'Both']) await list.save(user.caller, category, { category });
    const tab = await openAppAsUser(user);
    for (const view of ['Dairy', 'Assigned to me', 'Both']) {
      await tab.openFromMenu(view);
      await tab.addTodo(`In ${view}`);
      await tab.getRow(`In ${view}`).waitFor();
    }
    await tab.waitUntilSaved();
    expect(await user.api('GET', list.toListPath('/todos'))).to.containSubset([
      { description: 'In Dairy', category: 'Dairy' },
      { description: 'In Assigned to me', assignee: user.id },
    ]);
    expect(await user.api('GET', '/todos')).to.containSubset([{ description: 'In Both' }]);
  });

  it('prefers a personal category to a shared list of that name, offline too, and suggests both', async () => {
    const [alice, bob] = [await createUser([{ description: 'Checkup', category: 'health' }]), await createUser()];
    const list = await createSharedList(bob.caller, 'Health');
    await list.addMember(alice.caller);
    const tab = await openAppAsUser(alice);
    const getOption = (name) => tab.page.getByRole('option', { name });
    await tab.setOffline(true);
    await tab.quickAdd.fill('Blood test #health');
    for (const name of ['Health List', 'health Category']) await getOption(name).waitFor();
    await tab.quickAdd.press('Enter');

    await tab.quickAdd.fill('Team run #hea');
    await getOption('Health List').click();
    await tab.getButton('In Health').waitFor();
    await tab.quickAdd.press('Enter');
    // The picked list applies to one line only.
    await tab.addTodo('X-ray #Health');
    await tab.openFromMenu(/^Health/);
    await tab.addTodo('Yoga #health');
    await tab.getRow('Yoga').waitFor();
    await tab.setOffline(false);

    const readTitles = async (user, path) => (await user.api('GET', path)).map(({ description }) => description);
    await waitUntil(async () =>
      expect(await readTitles(bob, list.toListPath('/todos'))).to.have.members(['Team run', 'Yoga']),
    );
    expect(await readTitles(alice, '/todos?category=health')).to.have.members(['Checkup', 'Blood test', 'X-ray']);
  });

  it('adds the typed text on Enter, and takes a suggestion only once it is selected', async () => {
    const user = await createUser([{ description: 'Essay', category: 'homework' }]);
    const list = await createSharedList(user.caller, 'Household');
    const tab = await openAppAsUser(user);
    const options = tab.page.getByRole('listbox', { name: 'Suggestions' });
    for (const line of ['Paint door #house', 'Clean #home']) {
      await tab.quickAdd.pressSequentially(line);
      await options.waitFor();
      await tab.quickAdd.press('Enter');
      await options.waitFor({ state: 'hidden' });
    }
    await tab.quickAdd.pressSequentially('Mow #house');
    for (const key of ['ArrowDown', 'Enter']) await tab.quickAdd.press(key);
    expect(await tab.quickAdd.inputValue()).to.equal('Mow #Household ');
    await tab.quickAdd.press('Enter');

    await waitUntil(async () =>
      expect(await user.api('GET', list.toListPath('/todos'))).to.containSubset([{ description: 'Mow' }]),
    );
    const personal = (await user.api('GET', '/todos')).map(
      ({ description, category }) => `${description}: ${category}`,
    );
    expect(personal).to.have.members(['Essay: homework', 'Paint door: house', 'Clean: home']);
  });

  it('keeps pasted lines and typed ones in order, and says why a repeat stays text', async () => {
    const { tab, page, api } = await openSignedInApp();
    await tab.quickAdd.evaluate((box) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/plain', '1. Sand\r\n\r\n2. Prime p1\n- [ ] Paint\n- [x] Jam\n');
      box.dispatchEvent(new ClipboardEvent('paste', { clipboardData, cancelable: true }));
    });
    await tab.getButton('Undo adding 4 todos').waitFor();
    await tab.quickAdd.pressSequentially('Dry\nAdmire\n');
    await tab.getRow('Admire').waitFor();
    await tab.waitUntilSaved();
    expect(await api('GET', '/todos?done=true')).to.containSubset([{ description: 'Jam' }]);
    await page.reload();
    await waitUntil(async () =>
      expect(await tab.getTitles()).to.eql(['Sand', 'Prime', 'Paint', 'Dry', 'Admire', 'Jam']),
    );
    await tab.quickAdd.fill('Take antibiotics every 8 hours');
    await tab.waitForText('A todo cannot repeat within a day.');
  });

  it("keeps the view's day, gives none to date words that it cannot parse, and swaps AM and PM", async () => {
    const [user, owner] = [await createUser(), await createUser()];
    await owner.api('PATCH', '/me', { name: 'Vic' });
    await (await createSharedList(owner.caller, 'Work')).addMember(user.caller, 'viewer');
    await (await createSharedList(user.caller, 'Club')).addMember(owner.caller, 'viewer');
    const tab = await openAppAsUser(user);
    await tab.page.clock.setFixedTime(NOW);
    await tab.page.goto(new URL('/?view=upcoming&day=2099-01-13', tab.page.url()).href);
    for (const line of ['Haircut 3pm', 'Piano every week', 'Review 2-3:30pm {15 jan}']) await tab.addTodo(line);
    await tab.getRow('Review').getByText('1 h 30 min').waitFor();
    await tab.quickAdd.fill('Run at 6');
    await tab.page.getByRole('button', { name: /6:00\sAM instead/ }).click();
    await tab.quickAdd.press('Enter');
    await tab.quickAdd.fill('Friseur Donnerstag 17:15');
    await tab.waitForText('The todo gets no date.');
    await tab.quickAdd.press('Enter');
    await tab.quickAdd.fill('Sneak #work');
    await tab.waitForText('You can only view “Work”, so this goes to Todos.');
    await tab.quickAdd.fill('Sweep #club +vic');
    await tab.waitForText('Vic can only view this list');

    await waitUntil(async () => expect(await user.api('GET', '/todos')).to.have.length(5));
    const todos = await user.api('GET', '/todos');
    expect(Object.fromEntries(todos.map(({ description, dueDate }) => [description, dueDate]))).to.eql({
      Haircut: '2099-01-13T15:00:00',
      Piano: '2099-01-13',
      Review: '2099-01-13T14:00:00',
      Run: '2099-01-13T06:00:00',
      'Friseur Donnerstag 17:15': undefined,
    });
    expect(todos).to.containSubset([{ description: 'Review', duration: 90, deadline: '2099-01-15' }]);
  });

  it('keeps a line that is too long, and says why', async () => {
    const { tab } = await openSignedInApp();
    await tab.addTodo('x'.repeat(2001));
    await tab.waitForText('must be at most 2000 characters');
    expect(await tab.quickAdd.inputValue()).to.have.length(2001);
  });
});
