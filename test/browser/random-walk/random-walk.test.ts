import { expect } from 'chai';
import { createSeededRandom } from '../../support/faults.ts';
import { createSharedList } from '../../support/lists.ts';
import { scaleCount } from '../../support/scale.ts';
import { waitUntil } from '../../support/wait.ts';
import { checkAndCloseAfterEach, createUser, getSharedStack } from '../support/app.ts';
import { Device } from './device.ts';
import { expectMessageToHold, getTitleKey, toScreen } from './observations.ts';
import { STEP_NAMES, STEPS } from './steps.ts';

const SEED = Number(process.env.SEED ?? 1);
const STEP_COUNT = Number(process.env.STEPS ?? scaleCount(300, 30));
/** A zone in which it is now about noon, so that no walk crosses midnight. */
const HOURS_FROM_NOON = new Date().getUTCHours() - 12;
const TIME_ZONE = `Etc/GMT${HOURS_FROM_NOON < 0 ? '' : '+'}${HOURS_FROM_NOON}`;

/** The state of one walk, and its checks. */
class Walk {
  /** Each line that was typed in notes, with its todo's `key`, the `device`, and whether the server has had it. */
  typedNotes = new Map();
  trace = [];
  #random = createSeededRandom(Math.imul(SEED, 0x9e3779b1) >>> 0);
  #tokenCount = 0;
  /** For each device, whether its last step showed a message while it was offline. */
  hasUnconfirmedMessage = new Map();

  constructor(readTodos) {
    this.readTodos = readTodos;
  }

  pick(choices) {
    return choices[Math.floor(this.#random() * choices.length)];
  }

  createToken(prefix) {
    return prefix + ++this.#tokenCount;
  }

  log(text) {
    this.trace.push(text);
  }

  async #readServer() {
    return toScreen(await this.readTodos(), TIME_ZONE);
  }

  async checkMessage(device, message) {
    this.log(`says: ${message}`);
    await waitUntil(async () => expectMessageToHold(message, await device.readScreen()));
    if (device.isOnline) await waitUntil(async () => expectMessageToHold(message, await this.#readServer()));
  }

  /** The last message is either still true, or has been corrected. */
  async checkReconnection(device) {
    await device.waitForRefusals();
    if (this.hasUnconfirmedMessage.get(device))
      await waitUntil(async () => expectMessageToHold((await device.readMessages()).at(-1), await this.#readServer()));
    this.log(`resolves ${await device.resolveRefusals()} refusal(s)`);
  }

  async checkDevices(devices) {
    for (const device of devices.filter(({ isOnline }) => isOnline)) {
      expect(await device.waitForRefusals()).to.eql([]);
      await waitUntil(async () => expect(await device.readScreen()).to.eql(await this.#readServer()));
    }
  }

  /** A typed line is in its device's queue until the server has it, and then stays for as long as its todo exists. */
  async checkTypedNotes() {
    const todos = await this.readTodos();
    for (const [line, typed] of this.typedNotes) {
      const todo = todos.find(({ description }) => getTitleKey(description) === typed.key);
      typed.isStored ||= todo?.notes?.includes(line);
      if (typed.isStored) expect(todo?.notes ?? line, line).to.include(line);
      // A user who deletes a todo offline discards what they have typed in it.
      else if (!(typed.key in (await typed.device.readScreen()))) this.typedNotes.delete(line);
      else
        await waitUntil(async () =>
          expect(JSON.stringify(await typed.device.tab.readStore('commands')), line).to.include(line),
        );
    }
  }
}

describe('a random walk of two users in a shared list', () => {
  checkAndCloseAfterEach();

  it(`keeps the screen, the last message and the server in agreement, and loses no text, with seed ${SEED}`, async function () {
    this.timeout(120_000 + STEP_COUNT * 10_000);
    const users = [await createUser(), await createUser()];
    const list = await createSharedList(users[0].caller);
    await list.addMember(users[1].caller);
    for (const user of users) await user.api('PATCH', '/me', { timeZone: TIME_ZONE });
    const dueDate = Temporal.Now.plainDateISO(TIME_ZONE).subtract({ days: 1 }).toString();
    const initialTodos = [{}, { parentId: 'S0' }, { dueDate, repeat: { rule: 'FREQ=WEEKLY' } }];
    for (const [index, fields] of initialTodos.entries())
      await list.save(users[0].caller, `S${index}`, { description: `S${index}`, ...fields });
    const url = `${getSharedStack().outputs.clientUrl}/?list=${list.id}`;
    const devices = await Promise.all(users.map((user) => Device.open(user, url, TIME_ZONE)));
    const walk = new Walk(() => users[0].api('GET', list.toListPath('/todos')));

    async function runStep(device, name, row) {
      walk.log(`\n${device.user.name}: ${name} ${row?.title ?? ''}`);
      const message = await STEPS[name](walk, device, row);
      if (message) await walk.checkMessage(device, message);
      walk.hasUnconfirmedMessage.set(device, message !== undefined && !device.isOnline);
      await walk.checkDevices(devices);
      await walk.checkTypedNotes();
    }

    try {
      for (let index = 0; index < STEP_COUNT; index++) {
        const device = walk.pick(devices);
        const rows = await device.readScreen();
        const row = rows[walk.pick(Object.keys(rows).sort())];
        await runStep(device, row ? walk.pick(STEP_NAMES) : 'addTodo', row);
      }
      for (const device of devices) if (!device.isOnline) await runStep(device, 'toggleNetwork');
    } catch (error) {
      console.error(walk.trace.join(' | '));
      throw error;
    }
    expect([...walk.typedNotes].filter(([, { isStored }]) => !isStored)).to.eql([]);
  });
});
