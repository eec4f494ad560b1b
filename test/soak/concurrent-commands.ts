import { COMMAND_LIMITS, DAY_MS } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { buildAddCommand, buildCommand } from '../support/commands.ts';
import { FIRST_DAY } from './shared-model.ts';
import { EXACTLY_ONCE_VIOLATION } from './soak-device.ts';

const CONCURRENT_DEVICES = 4;
const STEPS_PER_DEVICE = 4;

/**
 * Several members' devices concurrently send commands for one new daily todo. No completion specifies its due date, so
 * one that is applied twice leaves the todo a day ahead. Meanwhile the REST routes either move the todo or patch it,
 * never both, since that combination may leave it in two lists.
 */
export async function runConcurrentCommands(household, todoId, random) {
  const { lists, tryRequest } = household;
  const [ownerDevice] = household.devices;
  const pickItem = (items) => items[Math.floor(random() * items.length)];
  const usesMoves = random() < 0.5;
  const getOtherList = (list) => lists.find((candidate) => candidate !== list);
  const buildPath = (list, suffix = '') => `/todos/${todoId}${suffix}?list=${list}`;
  /** The expected increase in due date and version. `uncertainVersions` counts writes that may have been applied. */
  const expected = { days: 0, versions: 0, uncertainVersions: 0 };
  /** A todo stores a limited number of idempotency keys, and a move also uses one. */
  let remainingIds = COMMAND_LIMITS.changes - 1;

  async function sendAndCheckCommands(device, commands) {
    const results = await device.sendCommands(commands, random);
    for (const [index, { type }] of commands.entries()) {
      const expectedOutcomes = type === 'move' ? ['applied', 'moot'] : ['applied'];
      expect(results[index].outcome, `${EXACTLY_ONCE_VIOLATION}: ${JSON.stringify(results[index])}`).to.be.oneOf(
        expectedOutcomes,
      );
    }
    return results.at(-1).todo.listId;
  }

  /** Performs one random action, and returns the list in which `device` last saw the todo. */
  async function runRandomStep(device, list) {
    const { api } = device;
    const randomValue = random();
    if (randomValue < 0.2 || remainingIds < 2) return household.sync(device, '').then(() => list);
    remainingIds -= 2;
    if (randomValue < 0.35) {
      const response = await (usesMoves
        ? tryRequest(api, 'POST', buildPath(list, '/move'), { list: getOtherList(list) })
        : tryRequest(api, 'PATCH', buildPath(list), { category: `c${remainingIds}` }));
      if (response) expect(response.status, response.text).to.be.oneOf(usesMoves ? [200, 404, 409] : [200]);
      expected[response && !usesMoves ? 'versions' : 'uncertainVersions']++;
      return list;
    }
    const commands = [1, 2].map((index) => {
      const type = pickItem(['complete', 'complete', 'skip', 'edit', usesMoves ? 'move' : 'edit']);
      const fields = { edit: { set: { notes: `${remainingIds} ${index}` } }, move: { to: getOtherList(list) } }[type];
      expected[type === 'move' ? 'uncertainVersions' : 'versions']++;
      if (!fields) expected.days++;
      return buildCommand(type, { todoId, list, ...fields });
    });
    return sendAndCheckCommands(device, commands);
  }

  async function runDevice(device) {
    let list = lists[0];
    for (let step = 0; step < STEPS_PER_DEVICE; step++) list = await runRandomStep(device, list);
  }

  const addCommands = [
    buildAddCommand({ dueDate: FIRST_DAY, repeat: { rule: 'FREQ=DAILY' } }, { todoId, list: lists[0] }),
  ];
  await sendAndCheckCommands(ownerDevice, addCommands);
  await Promise.all(household.pickDevices(CONCURRENT_DEVICES, random, { withGuest: false }).map(runDevice));
  await sendAndCheckCommands(ownerDevice, addCommands);

  // A command completes an interrupted move, and its result then shows which list holds the todo.
  const probeCommands = lists.map((list) => buildCommand('edit', { todoId, list, set: { description: 'Run' } }));
  const [{ todo }, otherResult] = await ownerDevice.sendCommands(probeCommands, random);
  expect(otherResult.todo ?? todo, `The todo ${todoId} is in both lists`).to.eql(todo);
  const message = `${EXACTLY_ONCE_VIOLATION}: ${todoId}`;
  expect((Date.parse(todo.dueDate) - Date.parse(FIRST_DAY)) / DAY_MS, message).to.equal(expected.days);
  expect(todo.version - 1, message).to.be.within(expected.versions, expected.versions + expected.uncertainVersions);
}
