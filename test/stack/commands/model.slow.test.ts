import { randomUUID } from 'node:crypto';
import { DAY_MS } from '@todo-stack/shared-types';
import { applyCommand, inferTodoState } from '@todo-stack/shared-types/rules';
import { expect } from 'chai';
import { buildAddCommand, submitCommands } from '../../support/commands.ts';
import { createSeededRandom } from '../../support/faults.ts';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { fetchServerState, Replica } from '../../support/replica.ts';
import { scaleCount } from '../../support/scale.ts';
import { useStack } from '../../support/stack.ts';

const START = '2131-01-01';
const toDayIndex = (date) => (Date.parse(date.slice(0, 10)) - Date.parse(START)) / DAY_MS;

/** A device that shows the server's todos with its queue applied, as the app does. */
class Device extends Replica {
  queue = [];
  /** Applied commands, which a delayed duplicate request may deliver again. */
  sent = [];
  results = new Map();

  getOptimisticTodos() {
    const todos = new Map([...this.todos.values()].map((todo) => [todo.id, inferTodoState(todo)]));
    for (const entry of this.queue) {
      const context = { now: Date.now(), timeZone: 'UTC', listId: entry.to ?? entry.list, isMember: () => true };
      const { outcome, todo } = applyCommand(todos.get(entry.todoId), entry, context);
      if (outcome === 'applied') todo ? todos.set(todo.id, todo) : todos.delete(entry.todoId);
    }
    return [...todos.values()];
  }

  async flush({ losesAnswer = false } = {}) {
    const batch = this.queue.slice(0, 100);
    const results = batch.length > 0 ? await submitCommands(this.caller, ...batch) : [];
    if (losesAnswer) return;
    for (const [index, result] of results.entries()) {
      if (result.outcome === 'unknown') break;
      this.results.set(batch[index], result);
      if (result.outcome === 'applied') this.sent.push(batch[index]);
      this.queue.splice(this.queue.indexOf(batch[index]), 1);
    }
  }
}

describe('three devices of two members, which go offline, lose responses and send twice,', () => {
  const stack = useStack();

  for (let seed = 1; seed <= scaleCount(4, 1); seed++) {
    it(`agree with the server, and each command takes effect once (seed ${seed})`, async () => {
      const random = createSeededRandom(seed);
      const pickRandom = (items) => items[Math.floor(random() * items.length)];
      const [ann, ben] = [await createTestUser(stack), await createTestUser(stack)];
      const lists = [await createSharedList(ann), await createSharedList(ann)];
      for (const list of lists) await list.addMember(ben);
      const devices = [ann, ann, ben].map((user) => new Device(user));
      const series = { dueDate: `${START}T09:00`, repeat: { rule: 'FREQ=DAILY' }, remindBefore: [0] };
      devices[0].queue.push(...['run', 'read'].map((todoId) => buildAddCommand(series, { todoId, list: lists[0].id })));
      await devices[0].flush();
      for (const device of devices) await device.catchUp();

      function enqueueRandomCommands(device) {
        const todo = pickRandom(
          device.getOptimisticTodos().flatMap((entry) => Array(entry.repeat ? 3 : 1).fill(entry)),
        );
        const { id: todoId, listId: list, dueDate, repeat } = todo;
        const buildTodoCommand = (type, fields = {}) => ({ id: randomUUID(), type, todoId, list, ...fields });
        const addOneOffTodo = buildAddCommand(
          { remindAt: new Date(Date.now() - 1000).toISOString() },
          { todoId: randomUUID(), list },
        );
        const commonChoices = [
          [buildTodoCommand('edit', { set: { notes: `${random()}` }, seen: { notes: todo.notes ?? null } })],
          [buildTodoCommand('move', { to: pickRandom(lists).id })],
          [addOneOffTodo],
        ];
        const complete = buildTodoCommand('complete', { dueDate });
        const remove = buildTodoCommand('delete');
        const choices = repeat
          ? [
              [complete],
              [complete],
              [complete],
              [buildTodoCommand('skip', { dueDate })],
              [complete, buildTodoCommand('reopen', { dueDate, needs: complete.id })],
              [
                buildTodoCommand('edit', {
                  set: { dueDate: `${dueDate.slice(0, 10)}T1${pickRandom([1, 2])}:00` },
                  seen: { dueDate },
                }),
              ],
            ]
          : [[buildTodoCommand('complete')], [remove], [remove, buildTodoCommand('add', { todo, needs: remove.id })]];
        device.queue.push(...pickRandom([...commonChoices, ...choices]));
      }
      const resendCommand = ({ caller, sent }) =>
        sent.length > 0 && submitCommands(caller, { ...pickRandom(sent.slice(-3)), needs: undefined });
      const ACTIONS = [
        [10, enqueueRandomCommands],
        [3, (device) => device.flush().then(() => device.catchUp())],
        [2, (device) => device.flush({ losesAnswer: true })],
        [1, (device) => Promise.all([device.flush({ losesAnswer: true }), device.flush()])],
        [1, () => Promise.all(devices.map((device) => device.flush()))],
        [2, resendCommand],
      ].flatMap(([weight, action]) => Array(weight).fill(action));
      for (let step = 0; step < scaleCount(120, 70); step++) await pickRandom(ACTIONS)(pickRandom(devices));

      for (const device of devices) while (device.queue.length > 0) await device.flush();
      await stack.settled();
      const serverState = await fetchServerState(ann);
      for (const device of devices) expect((await device.catchUp()).todos).to.eql(serverState.todos);

      const results = devices.flatMap((device) => [...device.results]);
      for (const [, { outcome, problem }] of results) expect(problem !== undefined).to.equal(outcome === 'refused');
      const countApplied = (types, id) =>
        results.filter(
          ([{ type, todoId }, { outcome }]) => types.includes(type) && outcome === 'applied' && (!id || todoId === id),
        ).length;
      const events = (await Promise.all(lists.map((list) => ann.all(list.toListPath('/history'))))).flat();
      const filterEvents = (type) => events.filter((event) => event.type === `todo.${type}`);
      expect(['created', 'deleted', 'completed'].map((type) => filterEvents(type).length)).to.eql([
        countApplied(['add', 'move']),
        countApplied(['delete', 'move']),
        countApplied(['complete']),
      ]);
      for (const { id, dueDate } of Object.values(serverState.todos).filter(({ repeat }) => repeat)) {
        expect(toDayIndex(dueDate), id).to.equal(countApplied(['complete', 'skip'], id) - countApplied(['reopen'], id));
        const getAppliedDays = (types) =>
          results.flatMap(([entry, { outcome }]) =>
            entry.todoId === id && outcome === 'applied' && types.includes(entry.type) ? toDayIndex(entry.dueDate) : [],
          );
        for (const day of getAppliedDays(['complete', 'skip'])) {
          const countOnDay = (types) => getAppliedDays(types).filter((entry) => entry === day).length;
          expect(countOnDay(['complete', 'skip']) - countOnDay(['reopen']), `${id} on day ${day}`).to.be.at.most(1);
        }
      }
      const reminders = filterEvents('reminder').map(({ subject }) => subject);
      expect(reminders).to.have.members([...new Set(reminders)]);
      expect(results.map(([, { outcome }]) => outcome)).to.include.members(['applied', 'moot']);
      expect(reminders).not.to.eql([]);
    });
  }
});
