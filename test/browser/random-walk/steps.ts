import { expect } from 'chai';
import { waitUntil } from '../../support/wait.ts';
import { getTitleKey } from './observations.ts';

// Each step takes the walk, the device that acts, and one of its rows. It returns the message that it caused, if any.

const MAX_ROWS = 9;
const DATE_PHRASES = ['', 'today', 'tomorrow', 'in 9 days', 'every week', 'every 2 days'];

async function addTodo(walk, device, row) {
  if (Object.keys(await device.readScreen()).length >= MAX_ROWS) return deleteTodo(walk, device, row);
  const [title, { quickAdd }] = [walk.createToken('T'), device.tab];
  if (row && !row.done && walk.pick([false, true])) await device.pressOnRow(row.title, 's');
  const line = `${title} ${walk.pick(DATE_PHRASES)}`;
  await quickAdd.fill(line);
  if (walk.pick([false, false, true])) {
    await device.reload();
    expect(await quickAdd.inputValue()).to.equal(line);
  }
  await quickAdd.press('Enter');
  await device.tab.getRow(title).waitFor();
  await quickAdd.press('Escape');
}

/** Presses `key` on `row`, and sometimes takes that back. */
async function pressKey(walk, device, row, key) {
  const rowsBefore = await device.readScreen();
  const message = await device.captureMessage(() => device.pressOnRow(row.title, key), walk.pick([0, 1]));
  if (walk.pick([true, true, false]) || message.startsWith('Nothing changed')) return message;
  await walk.checkMessage(device, message);
  expect(await device.captureMessage(() => device.tab.getButton('Refresh').press('u'))).to.match(
    /back as (it was|they were)/,
  );
  await waitUntil(async () => expect(await device.readScreen()).to.eql(rowsBefore));
}

function deleteTodo(walk, device, row) {
  return pressKey(walk, device, row, 'Delete');
}

async function moveSelection(walk, device) {
  const rowsBefore = await device.readScreen();
  const openRows = Object.values(rowsBefore).filter(({ done }) => !done);
  const selectedRows = [...new Set([walk.pick(openRows), walk.pick(openRows)])].filter(Boolean);
  if (selectedRows.length === 0) return undefined;
  for (const { title } of selectedRows) await device.pressOnRow(title, ' ');
  const message = await device.captureMessage(() => device.pressOnRow(selectedRows[0].title, 'm'), walk.pick([0, 1]));
  await device.tab.getButton('Refresh').press('Escape');
  const movedRows = selectedRows.map((row) => [getTitleKey(row.title), { ...row, day: 'Tomorrow' }]);
  await waitUntil(async () =>
    expect(await device.readScreen()).to.eql({ ...rowsBefore, ...Object.fromEntries(movedRows) }),
  );
  return message;
}

const EDITOR_EXITS = {
  escape: ({ page }) => page.keyboard.press('Escape'),
  back: ({ page }) => page.goBack(),
  reload: (device) => device.reload(),
  crash: (device) => device.crash(),
};

/** Types at the end of the title or the notes, and leaves the editor at once, in one of its ways. */
async function typeInEditor(walk, device, row) {
  const [label, token, exit] = [
    walk.pick(['Notes', 'Notes', 'Title']),
    walk.createToken('w'),
    walk.pick(Object.keys(EDITOR_EXITS)),
  ];
  walk.log(`types ${token} in ${label}, then ${exit}`);
  await device.pressOnRow(row.title, 'Enter');
  await waitUntil(async () =>
    expect(await device.page.evaluate(() => document.activeElement.ariaLabel)).to.equal('Title'),
  );
  await device.tab.getField(label).press('Control+End');
  await device.page.keyboard.type(label === 'Notes' ? `\n${token}.` : ` ${token}`);
  await EDITOR_EXITS[exit](device);
  if (exit === 'reload' || exit === 'crash') {
    await waitUntil(async () => expect(await device.tab.getField(label).inputValue()).to.include(token));
    await device.closeEditorIfOpen();
  }
  await device.tab.editor.waitFor({ state: 'detached' });
  if (label === 'Notes') walk.typedNotes.set(`${token}.`, { key: getTitleKey(row.title), device });
  else await device.tab.getRow(`${row.title} ${token}`).waitFor();
}

async function toggleNetwork(walk, device) {
  await device.setOnline(!device.isOnline);
  walk.log(device.isOnline ? 'is online' : 'is offline');
  if (device.isOnline) await walk.checkReconnection(device);
}

export const STEPS = {
  addTodo,
  toggleDone: (walk, device, row) => pressKey(walk, device, row, 'x'),
  schedule: (walk, device, row) => pressKey(walk, device, row, walk.pick(['t', 'm', 'w'])),
  setPriority: (walk, device, row) => pressKey(walk, device, row, walk.pick(['1', '2'])),
  deleteTodo,
  moveSelection,
  typeInEditor,
  toggleNetwork,
  reload: (_walk, device) => device.reload(),
};

/** A name's frequency here is its weight. */
export const STEP_NAMES = [
  ...Object.keys(STEPS),
  'addTodo',
  'toggleDone',
  'toggleNetwork',
  'typeInEditor',
  'typeInEditor',
];
