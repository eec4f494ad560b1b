import { readFile } from 'node:fs/promises';
import { expect } from 'chai';
import iconv from 'iconv-lite';
import { checkAndCloseAfterEach, openSignedInApp } from './support/app.ts';

describe('import and export', () => {
  checkAndCloseAfterEach();

  it('previews a file with its problems, and imports it when asked', async () => {
    const { tab, api } = await openSignedInApp();
    await tab.openFromMenu('Import and export');
    const file = Buffer.from('Task,Priority\nCafé order,high\n,low\nSweep up,low\n', 'latin1');
    await tab.chooseFile(file);
    await tab.waitForText('Café order');
    await tab.waitForText('Line 3:');
    expect(await tab.getField('Priority').isVisible()).to.equal(false);
    expect(await api('GET', '/todos')).to.deep.equal([]);

    await tab.getButton('Import 2 todos').click();
    await tab.waitForText('Imported 2 todos.');
    await tab.expectAccessible();
    await tab.page.getByRole('link', { name: 'Show my todos' }).click();
    await tab.getRow('Café order').waitFor();
    await tab.deleteTodo('Sweep up');
    await tab.openFromMenu('Import and export');
    await tab.chooseFile(file);
    await tab.waitForText('There is nothing new to import.');
    await tab.getButton('Choose another file').click();
    await tab.chooseFile(Buffer.from('Task,Priority\nCafé order,high\nDust,low\n', 'latin1'));
    await tab.getButton('Import 1 todo').waitFor();
  });

  it('asks how to read dates that can be read both ways', async () => {
    const { tab } = await openSignedInApp();
    tab.expectFailedRequest(422);
    await tab.openFromMenu('Import and export');
    await tab.chooseFile(Buffer.from('Task,Due\nRenew the pass,03/04/2099\n'));
    await tab.getField('03/04 in this file means').selectOption('3 April');
    await tab.waitForText('Apr 3, 2099');
  });

  it('reads a sheet in any code page and language, once it is told which', async () => {
    const { tab, api } = await openSignedInApp();
    tab.expectFailedRequest(422);
    await tab.openFromMenu('Import and export');
    await tab.chooseFile(iconv.encode('Когда;Что\n2099-05-01;Косить траву\nскоро;Грабли\n', 'windows-1251'));
    await tab.waitForText('It could not be told from the file. Choose the one in which the letters look right.');
    await tab.getField('Encoding').selectOption('Cyrillic (Windows-1251)');
    await tab.waitForText('so the first was taken');
    await tab.getField('Что').selectOption('Title');
    await tab.waitForText('Косить траву');
    await tab.getField('Когда').selectOption('Due date');
    await tab.waitForText('May 1, 2099');
    await tab.waitForText('went into the notes: "скоро" (line 3)');
    await tab.expectAccessible();

    await tab.getField('Что').selectOption('No field');
    await tab.waitForText('Choose the column that holds the titles.');
    await tab.getField('Что').selectOption('Title');
    await tab.getField('The first row is a todo').check();
    await tab.getButton('Import 3 todos').click();
    await tab.waitForText('Imported 3 todos.');
    const todos = await api('GET', '/todos');
    expect(todos.find(({ dueDate }) => dueDate)).to.include({ description: 'Косить траву', dueDate: '2099-05-01' });
  });

  it('downloads an export', async () => {
    const { tab, page } = await openSignedInApp([{ description: 'Take me along' }]);
    await tab.openFromMenu('Import and export');
    const [download] = await Promise.all([page.waitForEvent('download'), tab.getButton('Download CSV').click()]);
    expect(download.suggestedFilename()).to.equal('todos.csv');
    expect(await readFile(await download.path(), 'utf8')).to.contain('Take me along');
  });
});
