import { expect } from 'chai';
import { buildCommand } from '../support/commands.ts';
import { EXACTLY_ONCE_VIOLATION, SoakDevice } from './soak-device.ts';

/** Sends one random request for a user with no concurrent requests, and checks the response against `model`. */
export async function sendPersonalRequest({ api, model }, random, tryRequest) {
  const [randomValue, id] = [random(), model.pickId(random())];
  const path = `/todos/${id}`;

  async function checkRead(path, expectedStatus, checkBody) {
    const response = await tryRequest(api, 'GET', path);
    if (!response) return;
    expect(response.status, `GET ${path}`).to.equal(expectedStatus);
    checkBody(response.body);
  }
  async function checkWrite(method, path, body, expectedStatus, marker) {
    const response = await tryRequest(api, method, path, body);
    if (response) expect(response.status, `${method} ${path}`).to.equal(expectedStatus);
    model.recordWrite(id, marker, Boolean(response));
  }
  async function checkCommand(type, fields, marker) {
    const commands = [buildCommand(type, { todoId: id, ...fields })];
    const [{ outcome }] = await new SoakDevice(api, tryRequest).sendCommands(commands, random);
    expect(outcome, `${EXACTLY_ONCE_VIOLATION}: ${type} of ${model.name}'s ${id}`).to.equal('applied');
    model.recordWrite(id, marker, true);
  }

  if (randomValue < 0.4)
    return checkRead(randomValue < 0.02 ? '/export' : '/todos', 200, (todos) => model.checkList(todos));
  if (randomValue < 0.65) {
    const exists = model.exists(id);
    return checkRead(path, exists ? 200 : 404, (todo) => model.checkTodo(id, exists ? todo : undefined));
  }
  if (randomValue < 0.7) return checkRead(`/history?todo=${id}&limit=8`, 200, (events) => model.checkOwnership(events));
  if (randomValue < 0.72 && model.exists(id)) return checkCommand('delete', {}, null);
  if (randomValue < 0.74) return checkWrite('DELETE', path, undefined, 204, null);
  const notes = model.createMarker();
  if (randomValue >= 0.92 && model.exists(id)) return checkCommand('edit', { set: { notes } }, notes);
  if (randomValue >= 0.92) return checkCommand('add', { todo: { description: 'Soak', notes } }, notes);
  if (randomValue < 0.84 && model.exists(id))
    return checkWrite('PATCH', path, { notes, done: randomValue < 0.78 }, 200, notes);
  return checkWrite('POST', '/todos', { id, description: 'Soak', priority: 'normal', notes }, 204, notes);
}
