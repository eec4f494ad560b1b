import { expect } from 'chai';
import { isLinearizable } from './linearizability.ts';
import * as model from './shared-model.ts';

const CONCURRENT_DEVICES = 4;
const REQUESTS_PER_DEVICE = 8;
const READ_PATHS = ['/todos?limit=3&', '/history?limit=3&', '/export?format=json&q=none&'];

/**
 * Several of a household's devices send concurrent requests for one new todo, while the guest may be removed or added.
 * Throws unless the responses and the todo's final state are linearizable.
 */
export async function runConcurrentRequests(household, id, random) {
  const pickItem = (items) => items[Math.floor(random() * items.length)];
  const repeat = random() < 0.5 ? { rule: 'FREQ=DAILY' } : undefined;
  const history = [];
  const buildPath = (list, path = `/todos/${id}`) => `${path}?list=${household.lists[list]}`;
  let markerCount = 0;
  /** The index of the list in which the todo was last seen. Most requests use that list, as real users' would. */
  let lastSeenList = 0;

  async function sendAndRecord(api, lists, [method, path, body, headers], buildOperation) {
    const { start, end, response, isDenied } = await household.request(api, lists, method, path, body, headers);
    if (isDenied) return undefined;
    if (response) expect(response.status, `${method} ${path}: ${response.text}`).to.be.oneOf([200, 204, 404, 409, 412]);
    const summary = {
      request: [method, lists[0], body, headers],
      status: response?.status,
      etag: response?.headers.etag,
      responseFields: response?.status === 200 ? model.pickModelFields(response.body) : undefined,
    };
    history.push({ start, end, ...summary, ...buildOperation(response) });
    return response;
  }
  const readTodo = (api, list) =>
    sendAndRecord(api, [list], ['GET', buildPath(list)], (response) => model.buildReadOperation(list, response));
  function saveTodo(api, list) {
    const body = {
      id,
      description: 'Soak',
      priority: 'normal',
      notes: `${id} ${++markerCount}`,
      dueDate: model.FIRST_DAY,
      repeat,
    };
    return sendAndRecord(api, [list], ['POST', buildPath(list, '/todos'), body], (response) =>
      model.buildSaveOperation(list, body, response),
    );
  }
  function patchTodo(api, list, body, lastResponse = undefined) {
    const request = ['PATCH', buildPath(list), body, lastResponse ? { 'if-match': lastResponse.headers.etag } : {}];
    return sendAndRecord(api, [list], request, (response) =>
      model.buildPatchOperation(list, body, lastResponse?.body, response),
    );
  }
  async function moveTodo(api, from) {
    const [moveId, body] = [++markerCount, { list: household.lists[1 - from] }];
    const request = ['POST', buildPath(from, `/todos/${id}/move`), body];
    const response = await sendAndRecord(api, [from, 1 - from], request, (moveResponse) =>
      model.buildMoveOperation(from, moveId, moveResponse),
    );
    if (response?.status === 200) lastSeenList = 1 - from;
  }

  async function runRandomStep(device, lastResponse) {
    const { api } = device;
    const [randomValue, list] = [random(), random() < 0.9 ? lastSeenList : 1 - lastSeenList];
    const marker = `${id} ${++markerCount}`;
    if (randomValue < 0.15) return household.sync(device, pickItem(['', '', 3]));
    if (randomValue < 0.3) return readTodo(api, list);
    if (randomValue < 0.42) return saveTodo(api, list);
    if (randomValue < 0.46)
      return sendAndRecord(api, [list], ['DELETE', buildPath(list)], (response) =>
        model.buildDeleteOperation(list, response),
      );
    if (randomValue < 0.53) return moveTodo(api, list);
    if (randomValue < 0.65) return patchTodo(api, list, { notes: marker }, lastResponse);
    if (randomValue < 0.85 && repeat)
      return patchTodo(api, list, { done: true, dueDate: lastResponse?.body.dueDate ?? model.FIRST_DAY });
    return patchTodo(api, list, { [pickItem(['notes', 'category'])]: marker });
  }

  async function runDevice(device) {
    let lastResponse = null;
    for (let count = 0; count < REQUESTS_PER_DEVICE; count++) {
      const response = await runRandomStep(device, lastResponse);
      if (response?.status === 200) lastResponse = response;
    }
  }

  async function toggleGuestAndCheckAccess(list) {
    if (!(await household.toggleGuestMembership(list, random() < 0.5))) return;
    if (random() < 0.25) return household.checkGuestCannotCommand(list);
    await household.request(household.guest, [list], 'GET', `${pickItem(READ_PATHS)}list=${household.lists[list]}`);
  }

  await saveTodo(household.owner, 0);
  const devices = household.pickDevices(CONCURRENT_DEVICES, random, { withGuest: true });
  await Promise.all([...devices.map(runDevice), random() < 0.5 && toggleGuestAndCheckAccess(pickItem([0, 1]))]);
  for (const list of [0, 1]) await readTodo(household.owner, list);

  history.sort((a, b) => a.start - b.start);
  if (await isLinearizable(history, model.INITIAL_STATE)) return;
  const lines = history.map(({ steps, ...request }) => JSON.stringify(request));
  throw new Error(`The request history is not linearizable:\n${lines.join('\n')}`);
}
