import { expect } from 'chai';
import { createSeededRandom } from '../../support/faults.ts';
import { createSharedList, createTestUser, postInvitationCode } from '../../support/lists.ts';
import { getRecordedResource } from '../../support/recordings.ts';
import { fetchServerState, Replica } from '../../support/replica.ts';
import { scaleCount } from '../../support/scale.ts';
import { useStack } from '../../support/stack.ts';
import { readChangeLog, removeItem } from '../../support/tables.ts';
import { waitUntil } from '../../support/wait.ts';

const SEED_COUNT = scaleCount(3, 1);
const ROUND_COUNT = 4;
const STEP_COUNT = scaleCount(35, 20);

/** Skews the clock of each `api` and `changelog` instance by up to four seconds in either direction. */
function skewClocks(recording) {
  const skew =
    '{const {now} = Date, off = (require("node:worker_threads").threadId * 4 % 9 - 4) * 1000; Date.now = () => now() + off;}';
  for (const name of ['api', 'changelog']) {
    const { code } = getRecordedResource(recording, 'lambda/function', `todo-${name}`).state;
    code['index.js'] += `;${skew}`;
  }
}

describe('every client of /sync converges', () => {
  const stack = useStack({ edit: skewClocks });

  /** Intercepts the records for `relay` and `changelog`, so that the test controls their delivery. */
  function interceptRecords(random) {
    const [pending, delivered] = [[], []];
    stack.hooks.invoke = async (name, event, proceed) => {
      if (!/relay|changelog/.test(name)) return proceed(event);
      for (const record of JSON.parse(event).Records) pending.push({ record, proceed, name });
      return { result: '{"batchItemFailures":[]}' };
    };
    async function deliver(count) {
      const selected = Array.from(
        { length: Math.min(count, pending.length) },
        () => pending.splice(Math.floor(random() * pending.length), 1)[0],
      );
      const batches = Map.groupBy(selected, ({ name }) => name + Math.floor(random() * 2)).values();
      await Promise.all(
        batches.map(async (batch) => {
          const { result } = await batch[0].proceed(JSON.stringify({ Records: batch.map(({ record }) => record) }));
          (result === '{"batchItemFailures":[]}' ? delivered : pending).push(...batch);
        }),
      );
    }
    return {
      deliver,
      redrive: () => delivered.length > 0 && pending.push(delivered[Math.floor(random() * delivered.length)]),
      async drain() {
        await stack.settled();
        while (pending.length > 0) {
          while (pending.length > 0) await deliver(10);
          await stack.settled();
        }
      },
    };
  }

  for (let seed = 1; seed <= SEED_COUNT; seed++) {
    it(`with late, repeated and reordered messages, expired entries and short pages (seed ${seed})`, async () => {
      const random = createSeededRandom(seed);
      const pickRandom = (items) => items[Math.floor(random() * items.length)];
      const [owner, ...guests] = [
        await createTestUser(stack),
        await createTestUser(stack),
        await createTestUser(stack),
      ];
      const users = [owner, ...guests];
      const replicas = users.flatMap((user) => [new Replica(user), new Replica(user)]);
      const interceptor = interceptRecords(random);
      const lists = [await createSharedList(owner), await createSharedList(owner)];
      for (const guest of guests) await lists[0].addMember(guest);
      const pickListId = () => pickRandom([null, ...lists.map(({ id }) => id)]);
      const pickTodoPath = (suffix = '') => `/todos/${pickRandom([...'abcd'])}${suffix}?list=${pickListId() ?? ''}`;
      const saveRandomTodo = () =>
        pickRandom(users).post(`/todos?list=${pickListId() ?? ''}`, {
          id: pickRandom([...'abcd']),
          description: pickRandom(['x', 'y']),
          priority: 'low',
        });
      const syncRandomReplica = () => pickRandom(replicas).step(pickRandom([1, 1, 2, 3, '']));

      // Actions ignore the response status, since a rejected request is a valid step too.
      const ACTIONS = [
        [9, saveRandomTodo],
        [3, () => pickRandom(users).delete(pickTodoPath())],
        [2, () => pickRandom(users).post(pickTodoPath('/move'), { list: pickListId() })],
        [1, () => pickRandom(users).post(`/imports?list=${pickListId() ?? ''}`, `Row ${random()}\nRow ${random()}`)],
        [
          2,
          async () =>
            postInvitationCode(
              pickRandom(guests),
              await pickRandom(lists).invite(pickRandom(['editor', 'editor', 'viewer'])),
            ),
        ],
        [2, () => owner.delete(`${pickRandom(lists).path}/members/${pickRandom(guests).id}`)],
        [1, () => owner.patch(pickRandom(lists).path, { name: `List ${random()}` })],
        [8, syncRandomReplica],
        [2, () => Promise.all([syncRandomReplica(), saveRandomTodo(), interceptor.deliver(6)])],
        [6, () => interceptor.deliver(1 + Math.floor(random() * 6))],
        [2, interceptor.redrive],
        [
          0.5,
          async () => {
            for (const entry of await readChangeLog(stack, pickRandom(users)))
              if (random() < 0.5) await removeItem(stack, entry);
          },
        ],
        [
          0.3,
          async () => {
            await owner.ok('DELETE', lists.pop().path);
            lists.push(await createSharedList(owner));
          },
        ],
      ].flatMap(([weight, action]) => Array(weight * 10).fill(action));

      for (let round = 0; round < ROUND_COUNT; round++) {
        for (let count = 0; count < STEP_COUNT; count++) await pickRandom(ACTIONS)();
        if (round === 2) await guests[0].ok('DELETE', '/me');
        await waitUntil(async () => {
          await interceptor.drain();
          // The account accepts writes again once its purge has ended.
          await guests[0].ok('PATCH', '/me', {});
        }, 90_000);
        await interceptor.drain();
        for (const replica of replicas) {
          expect(await replica.catchUp(pickRandom([2, ''])), `round ${round}`).to.eql(
            await fetchServerState(replica.caller),
          );
        }
      }
      expect(replicas.some(({ todos }) => todos.size > 0)).to.equal(true);
    });
  }
});
