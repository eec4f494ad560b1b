import { setTimeout as sleep } from 'node:timers/promises';
import { EDITABLE_FIELDS } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { submitCommands } from '../../support/commands.ts';
import { Device } from '../../support/device.ts';
import { createSeededRandom } from '../../support/faults.ts';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { fetchServerState } from '../../support/replica.ts';
import { scaleCount } from '../../support/scale.ts';
import { useStack } from '../../support/stack.ts';
import { waitUntil } from '../../support/wait.ts';
import { generateAction, toCommand, toRestRequest, toSteps } from './actions.ts';

const FIRST_SEED = Number(process.env.SEED ?? 1);
const ROUND_COUNT = 5;
const ACTIONS_PER_DEVICE = 8;
/** The index of each device's user. The second user works only in the shared list. */
const DEVICE_USERS = [0, 0, 1];

describe('the same random actions through REST, commands and the sync engine', () => {
  const stack = useStack();

  /** Two users who share a list. Each interface gets its own. */
  async function createHousehold() {
    const users = [await createTestUser(stack), await createTestUser(stack)];
    const list = await createSharedList(users[0]);
    await list.addMember(users[1]);
    return { users, listId: list.id };
  }

  /** Keeps the fields that do not depend on the household or on the time. */
  function toComparable(todos) {
    const entries = [...todos].map((todo) => {
      const fields = [...EDITABLE_FIELDS, 'movedFrom'].map((field) => [field, todo[field]]);
      return [todo.id, { ...Object.fromEntries(fields), isShared: todo.listId !== undefined }];
    });
    return Object.fromEntries(entries);
  }

  const readTodos = async ({ users }) => toComparable(Object.values((await fetchServerState(users[0])).todos));

  /** Gives each tree to one device, so that the order in which the devices reconnect has no effect. */
  function assignTrees(todos, random) {
    const groups = [];
    for (const todo of todos.toSorted((a, b) => a.id.localeCompare(b.id))) {
      const isRelated = (other) => other.id === todo.parentId || other.parentId === todo.id;
      const related = groups.filter((group) => group.some(isRelated));
      groups.splice(0, groups.length, ...groups.filter((group) => !related.includes(group)), [todo, ...related.flat()]);
    }
    const ownedIds = DEVICE_USERS.map(() => new Set());
    for (const group of groups) {
      const deviceIndex = Math.floor(random() * (group.every(({ listId }) => listId) ? 3 : 2));
      for (const { id } of group) ownedIds[deviceIndex].add(id);
    }
    return ownedIds;
  }

  /** Queues random actions on `device`, which makes no request meanwhile, and returns them. */
  async function actOffline(device, ownedIds, { random, listId, idPrefix, canUsePersonalList }) {
    const getOwnTodos = () =>
      [...device.getVisibleTodos().values()]
        .filter(({ id }) => ownedIds.has(id))
        .sort((a, b) => a.id.localeCompare(b.id));
    const actions = [];
    for (let index = 0; index < ACTIONS_PER_DEVICE; index++) {
      // Subtasks reopen with their parent by an equal `completedAt`, so no two actions may have the same time.
      await sleep(2);
      const [todos, context] = [getOwnTodos(), device.getContext()];
      const action = generateAction(random, todos, { newId: `${idPrefix}-${index}`, canUsePersonalList });
      const todo = todos.find(({ id }) => id === action.id);
      ownedIds.add(action.id);
      await device.queue.enqueue(toSteps(action, listId, todo, context));
      actions.push({ ...action, at: new Date(context.now).toISOString() });
    }
    return { actions, predictedTodos: getOwnTodos() };
  }

  for (let seed = FIRST_SEED; seed < FIRST_SEED + scaleCount(3, 1); seed++) {
    it(`give the same todos, with seed ${seed}`, async () => {
      const random = createSeededRandom(seed * 7919);
      const [rest, commands, synced] = [await createHousehold(), await createHousehold(), await createHousehold()];
      const devices = DEVICE_USERS.map((index) => new Device(synced.users[index].call));
      for (const device of devices) await device.refresh();

      for (let round = 0; round < ROUND_COUNT; round++) {
        const ownedIds = assignTrees([...devices[0].getVisibleTodos().values()], random);
        const predictedTodos = [];
        for (const [deviceIndex, userIndex] of DEVICE_USERS.entries()) {
          const options = {
            random,
            listId: synced.listId,
            idPrefix: `${round}-${deviceIndex}`,
            canUsePersonalList: userIndex === 0,
          };
          const { actions, predictedTodos: ownTodos } = await actOffline(
            devices[deviceIndex],
            ownedIds[deviceIndex],
            options,
          );
          predictedTodos.push(...ownTodos);
          for (const action of actions) await rest.users[userIndex].ok(...toRestRequest(action, rest.listId));
          await submitCommands(
            commands.users[userIndex],
            ...actions.map((action) => toCommand(action, commands.listId)),
          );
        }
        await Promise.all(devices.map((device) => device.refresh()));

        const expected = await readTodos(rest);
        expect(await readTodos(commands), `commands, round ${round}`).to.eql(expected);
        expect(await readTodos(synced), `the sync engine, round ${round}`).to.eql(expected);
        expect(toComparable(predictedTodos), `the offline devices, round ${round}`).to.eql(expected);
        for (const [deviceIndex, device] of devices.entries()) {
          const serverState = await fetchServerState(synced.users[DEVICE_USERS[deviceIndex]]);
          await waitUntil(async () => expect(await device.refresh()).to.eql(serverState));
          expect(device.replica.state.queue).to.eql([]);
        }
      }
    });
  }
});
