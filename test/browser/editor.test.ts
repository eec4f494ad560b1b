import { expect } from 'chai';
import { createSharedList } from '../support/lists.ts';
import { waitUntil } from '../support/wait.ts';
import {
  checkAndCloseAfterEach,
  createUser,
  DARK_PHONE,
  openAnotherTab,
  openAppAsUser,
  openSignedInApp,
} from './support/app.ts';

const TODO = { id: 'a', description: 'Plan the trip' };
const waitForStoredFields = (api, fields) =>
  waitUntil(async () => expect(await api('GET', '/todos/a')).to.include(fields));

describe('the editor', () => {
  checkAndCloseAfterEach();

  it('saves every field, and shows the change in the history', async () => {
    const { tab, api } = await openSignedInApp([TODO], { timezoneId: 'Europe/Zurich' });
    await tab.openEditor('Plan the trip');
    await tab.getField('Title').fill('Book the trip');
    await tab.getField('Notes').fill('By train\nWindow seat');
    await tab.getField('Priority').selectOption('High');
    await tab.setChipValue('Category', 'Travel');
    await tab.setChipValue('Date', '2099-07-01');
    await tab.setChipValue('Date', '09:30', tab.getField('Time'));
    await tab.setChipValue('Reminder', '2099-06-30T18:00');
    await tab.setChipValue('Deadline', '3 july 2099');
    await tab.getField('Duration').selectOption('1 h 30 min');
    await tab.editor.getByRole('checkbox', { name: 'Done' }).check();
    await tab.closeEditor();

    expect(await api('GET', '/todos/a')).to.include({
      description: 'Book the trip',
      notes: 'By train\nWindow seat',
      priority: 'high',
      category: 'Travel',
      dueDate: '2099-07-01T09:30:00',
      remindAt: '2099-06-30T16:00:00.000Z',
      deadline: '2099-07-03',
      duration: 90,
      done: true,
    });
    const { version } = await api('GET', '/todos/a');
    await waitUntil(async () => expect(await api('GET', '/history?todo=a')).to.have.length(version));
    await tab.openEditor('Book the trip');
    await tab.showHistory();
    await tab.waitForText('Title: Plan the trip → Book the trip');
    await tab.waitForText('Reminders: None → At the time');
  });

  it('leaves a date that was not touched exactly as it was', async () => {
    const dueDate = '2099-01-27T09:30:15+05:30';
    const { tab, api } = await openSignedInApp([{ ...TODO, dueDate }]);
    await tab.openEditor('Plan the trip');
    await tab.getField('Notes').fill('Only this');
    await tab.closeEditor();
    expect(await api('GET', '/todos/a')).to.include({ dueDate, notes: 'Only this' });
  });

  it('sets a repeat in words, shows its next three dates, and refuses other words', async () => {
    const { tab, api } = await openSignedInApp([{ ...TODO, dueDate: '2099-01-31' }]);
    await tab.openEditor('Plan the trip');
    await tab.setChipValue('Repeat', 'every blue moon');
    await tab.waitForText('Repeat: Not understood');
    await tab.getChip('Repeat').click();
    await tab.getField('Repeat in words').fill('every month');
    await tab.waitForText('Jan 31, 2099, then Feb 28, 2099 · Mar 31, 2099 · Apr 30, 2099');
    await tab.getButton('OK').click();
    await tab.closeEditor();
    expect((await api('GET', '/todos/a')).repeat).to.include({ rule: 'FREQ=MONTHLY', start: '2099-01-31' });
    await tab.openEditor('Plan the trip');
    await tab.setChipValue('Date', '09:00', tab.getField('Time'));
    await tab.closeEditor();
    await waitUntil(async () => expect(await api('GET', '/history?todo=a')).to.have.length(3));
    await tab.openEditor('Plan the trip');
    await tab.showHistory();
    await tab.waitForText('→ Jan 31, 2099, 9:00');
    expect(await tab.editor.locator('.change', { hasText: 'Repeat:' }).count()).to.equal(1);
    await tab.getButton('Details').click();
    await tab.setChipValue('Repeat', '');
    await tab.closeEditor();
    expect(await api('GET', '/todos/a')).not.to.have.property('repeat');
  });

  it('shows notes as Markdown, which runs nothing, loads nothing, and says where a link leads', async () => {
    const notes = [
      '# Plan\n- **Pack** `bags`\n- [x] Book &amp; pay\n',
      'See https://example.com/a, www.example.com/w, [bank.example](https://example.org/b) and [this](javascript:alert(1)).',
      '![A map](https://example.com/map.png) <img src=x onerror=alert(1)> <script>alert(1)</script>',
    ].join('\n');
    const deep = { description: 'Deep', notes: `${'>'.repeat(8000)} end` };
    const { tab, page } = await openSignedInApp([
      { ...TODO, notes },
      deep,
      { description: 'Marks', notes: '_a*'.repeat(5000) },
    ]);
    await tab.openEditor('Plan the trip');
    const renderedNotes = page.locator('app-notes div');
    await renderedNotes.locator('li strong', { hasText: 'Pack' }).waitFor();
    const links = await renderedNotes
      .locator('a')
      .evaluateAll((anchors) => anchors.map(({ href, rel }) => `${href} ${rel}`));
    expect(links).to.eql(
      ['https://example.com/a', 'http://www.example.com/w', 'https://example.org/b', 'https://example.com/map.png'].map(
        (href) => `${href} noopener noreferrer`,
      ),
    );
    expect(await renderedNotes.innerText())
      .to.include('bank.example (example.org)')
      .and.include('<img src=x')
      .and.include('☑ Book & pay');
    expect(await renderedNotes.locator('img, script, input').count()).to.equal(0);
    await tab.expectAccessible();
    await renderedNotes.locator('h3').click();
    expect(await page.locator('textarea:focus').inputValue()).to.equal(notes);
    await page.keyboard.press('Tab');
    await renderedNotes.locator('a:focus').waitFor();
    await tab.closeEditor();
    await tab.openEditor('Deep');
    await renderedNotes.getByText('>>> end').waitFor();
    await tab.closeEditor();
    await tab.openEditor('Marks');
    await renderedNotes.getByText('_a*_a*').waitFor();
  });

  it('adds and completes subtasks, picks a day by keyboard, and assigns along with a move', async () => {
    const user = await createUser([{ ...TODO, dueDate: '2099-01-07' }]);
    const list = await createSharedList(user.caller);
    const tab = await openAppAsUser(user);
    await tab.openEditor('Plan the trip');
    await tab.getField('Add a subtask').pressSequentially('Book p1\nPack\n');
    await tab.getCheckbox('Subtask: Book').check();
    await tab.waitForText('Subtasks 1/2');
    await tab.getChip('Date').click();
    await tab.expectAccessible();
    await tab.getButton('Wednesday, January 7, 2099').press('ArrowDown');
    await tab.getButton('Wednesday, January 14, 2099').and(tab.page.locator(':focus')).press('Enter');
    await tab.getChip('Tags').click();
    await tab.getField('Find or add a tag').press('Escape');
    await tab.getField('List').selectOption('Home');
    await tab.getField('Assigned to').selectOption('You');
    await tab.closeEditor();
    expect(await user.api('GET', list.toListPath('/todos'))).to.containSubset([
      { id: 'a', dueDate: '2099-01-14', assignee: user.id },
      { description: 'Book', parentId: 'a', priority: 'high', done: true },
      { description: 'Pack', parentId: 'a', done: false },
    ]);
    await tab.openFromMenu('Home');
    await tab.openEditor('Plan the trip');
    await tab.getField('List').selectOption('Todos');
    await tab.closeEditor();
    expect(await user.api('GET', '/todos/a')).not.to.have.property('assignee');
  });

  it('puts errors beside their inputs, and keeps text that is too long', async () => {
    const { tab, api } = await openSignedInApp([TODO]);
    await tab.openEditor('Plan the trip');
    await tab.getField('Title').fill(' ');
    await tab.getField('Notes').fill('word '.repeat(4000));
    await tab.setChipValue('Category', 'x'.repeat(101));

    expect(await tab.getFieldError('Title')).to.equal('Title: Required');
    expect(await tab.getFieldError('Notes')).to.equal('Notes: Must be at most 16384 characters');
    await tab.waitForText('Its category must be at most 100 characters');
    await tab.expectAccessible();
    await tab.closeEditor();
    await tab.waitForText('Not saved: Change “Plan the trip”. The notes must be at most');
    expect(await tab.page.locator('app-refused-change .text').textContent()).to.equal('word '.repeat(4000));
    expect(await api('GET', '/todos/a')).to.include({ version: 1 });
  });

  it('saves typed text after a pause, with one undo for all that was typed', async () => {
    const { tab, page, api } = await openSignedInApp([TODO]);
    await tab.openEditor('Plan the trip');
    await tab.getField('Notes').pressSequentially('Half');
    await waitForStoredFields(api, { notes: 'Half' });
    await page.keyboard.type(' a thought');
    await tab.getChip('Date').focus();
    await tab.waitForText('Changed the notes of “Plan the trip”');
    await waitForStoredFields(api, { notes: 'Half a thought' });
    await page.keyboard.press('Control+z');
    await waitUntil(async () => expect(await api('GET', '/todos/a')).not.to.have.property('notes'));
    expect(await tab.getField('Notes').inputValue()).to.equal('');
    await page.keyboard.press('Escape');
    await tab.editor.waitFor({ state: 'detached' });
  });

  it('keeps typed text through Back, a link to a subtask, a reload and a crash', async () => {
    const { tab, page, api } = await openSignedInApp([TODO, { id: 'b', description: 'Pack', parentId: 'a' }]);
    await tab.openEditor('Plan the trip');
    await tab.getField('Notes').fill('Back');
    await page.goBack();
    await waitForStoredFields(api, { notes: 'Back' });
    await tab.editor.waitFor({ state: 'detached' });

    await tab.openEditor('Plan the trip');
    await tab.getChip('Reminder').click();
    await tab.getField('On a date and time').fill('2099-06-30T18:00');
    await page.goBack();
    await waitForStoredFields(api, { remindAt: '2099-06-30T18:00:00.000Z' });
    await tab.editor.waitFor({ state: 'detached' });

    await tab.openEditor('Plan the trip');
    await tab.getField('Add a subtask').fill('Book');
    await page.reload();
    await tab.getCheckbox('Subtask: Book').waitFor();
    await tab.getField('Title').fill('Link');
    await tab.editor.getByRole('link', { name: 'Pack' }).click();
    await tab.editor.getByText('Subtask of Link').waitFor();
    await tab.getCheckbox('Subtask: Book').waitFor({ state: 'detached' });

    await tab.getField('Notes').fill('Crash');
    const crash = page.waitForEvent('crash');
    (await page.context().newCDPSession(page)).send('Page.crash').catch(() => undefined);
    await crash;
    const other = await openAnotherTab(tab);
    await waitUntil(async () => expect(await api('GET', '/todos/b')).to.include({ notes: 'Crash', version: 2 }));
    expect(await api('GET', '/todos')).to.have.length(3);
    await other.page.waitForFunction(() => !Object.keys(localStorage).some((key) => key.startsWith('typed:')));
  });

  it('leaves no history entry behind, also after a subtask and a reload', async () => {
    const { tab, page } = await openSignedInApp([TODO, { id: 'b', description: 'Pack', parentId: 'a' }]);
    await tab.openFromMenu('Today');
    await tab.openFromMenu('Todos');
    await tab.openEditor('Plan the trip');
    await tab.closeEditor();
    await tab.openEditor('Plan the trip');
    await tab.editor.getByRole('link', { name: 'Pack' }).click();
    await page.waitForURL(/todo=b/);
    await page.reload();
    await tab.getField('Title').press('Enter');
    await tab.editor.waitFor({ state: 'detached' });
    await page.goBack();
    await page.getByRole('heading', { level: 1, name: 'Today' }).waitFor();
  });

  it('fits 320 px, upright and sideways, where a wide table scrolls', async () => {
    const notes = ['Destination', '---', '1234567890'].map((cell) => `| ${cell} `.repeat(5)).join('\n');
    const { tab, page } = await openSignedInApp([{ ...TODO, notes }], DARK_PHONE);
    await tab.openEditor('Plan the trip');
    const measureOverflow = (element) => element.scrollWidth - element.clientWidth;
    for (const [width, height] of [
      [568, 320],
      [320, 568],
    ]) {
      await page.setViewportSize({ width, height });
      for (const part of ['.head', '.body'])
        expect(await tab.editor.locator(part).evaluate(measureOverflow)).to.equal(0);
    }
    expect(await tab.getField('Table').evaluate(measureOverflow)).to.be.above(100);
    await tab.expectAccessible();
  });
});
