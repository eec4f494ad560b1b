import { getQualifiedTodoId } from '@todo-stack/shared-types';
import {
  buildDeleteStep,
  buildDoneStep,
  buildMoveStep,
  buildPatchSteps,
  buildSkipStep,
  replaySteps,
  withMoveScope,
} from '@todo-stack/shared-types/rules';
import { expect } from 'chai';
import { formatChangeMessage } from '../../client/src/app/state/actions/change-message.ts';

const CREATED_AT = '2027-01-01T00:00:00.000Z';
/** A Saturday. */
const CONTEXT = {
  now: Date.parse('2027-01-09T12:00:00Z'),
  timeZone: 'UTC',
  newId: () => crypto.randomUUID(),
  isMember: () => false,
};
const MESSAGE_CONTEXT = {
  formatDate: (date) => date.slice(5, 16),
  formatDay: (date) => date.slice(5, 10),
  getListName: (listId) => listId ?? 'Todos',
  getParentTitle: ({ parentId }) => parentId,
  getAssigneeName: ({ assignee }) => assignee,
  remindsEveryone: () => false,
};

function buildTodo(id, fields = {}) {
  const defaults = { priority: 'normal', done: false, version: 1, createdAt: CREATED_AT, updatedAt: CREATED_AT };
  return { id, description: id, ...defaults, ...fields };
}
const buildSeries = (id, rule, dueDate) =>
  buildTodo(id, { dueDate, repeat: { rule, from: 'due', start: dueDate, timeZone: 'UTC' } });
const patchWith = (patch) => (todo) => buildPatchSteps(todo, patch, CONTEXT);
const complete = (todo) => buildDoneStep(todo, true, CONTEXT);

/** Applies `buildSteps` to the top-level `todos`, and returns the message. */
function formatResult(todos, buildSteps) {
  const steps = todos.filter(({ parentId }) => !parentId).flatMap(buildSteps);
  const todosByKey = new Map(todos.map((todo) => [getQualifiedTodoId(todo), todo]));
  return formatChangeMessage(replaySteps(todosByKey, steps, CONTEXT), MESSAGE_CONTEXT);
}

describe("an action's message", () => {
  const plain = buildTodo('a', { dueDate: '2027-01-09T09:00', remindAt: '2027-01-09T08:00:00.000Z', tags: ['x'] });
  const weekly = buildSeries('a', 'FREQ=WEEKLY', '2027-01-09');
  const subtasks = [buildTodo('b', { parentId: 'a' }), buildTodo('c', { parentId: 'a', done: true })];

  for (const [todos, buildSteps, expectedMessage] of [
    [[plain], patchWith({ dueDate: '2027-01-10T09:00', position: 'a' }), 'Moved “a” to 01-10T09:00'],
    [[plain], patchWith({ position: 'a' }), 'Reordered “a”'],
    [[plain], patchWith({ parentId: 'p', position: 'a' }), 'Moved “a” under “p”'],
    [[plain], patchWith({ tags: ['y'] }), 'Tagged “a” @y. Took @x off it'],
    [[weekly], patchWith({ dueDate: null }), 'Took the date off “a”. Stopped repeating it'],
    [[weekly], patchWith({ dueDate: '2027-01-10' }), 'Moved “a” to 01-10. Later dates stay'],
    [
      [weekly],
      patchWith(withMoveScope(weekly, { dueDate: '2027-01-10' }, 'series')),
      'Moved “a” to 01-10. Later dates follow',
    ],
    [
      [weekly, buildTodo('b'), buildTodo('c', { dueDate: '2027-01-10' })],
      patchWith({ dueDate: '2027-01-10' }),
      'Moved 2 todos to 01-10. Later dates stay (“a”)',
    ],
    [[plain, ...subtasks], complete, 'Completed “a” and 1 subtask'],
    [[weekly, ...subtasks], complete, 'Completed “a”. Next: 01-16, with 1 subtask open again'],
    [[buildSeries('a', 'FREQ=WEEKLY', '2027-01-01')], complete, 'Completed “a”. Next: 01-15. Passed over: 01-08'],
    [
      [buildSeries('a', 'FREQ=WEEKLY;COUNT=1', '2027-01-09')],
      (todo) => buildSkipStep(todo, CONTEXT),
      'Skipped “a”. The series has ended',
    ],
    [[plain, ...subtasks], (todo) => buildDeleteStep(todo, CONTEXT), 'Deleted “a” and 2 subtasks'],
    [[plain, ...subtasks], (todo) => buildMoveStep(todo, 'Home', CONTEXT), 'Moved “a” and 2 subtasks to Home'],
    [
      [buildTodo('a', { listId: 'Home', assignee: 'Bob' })],
      (todo) => buildMoveStep(todo, undefined, CONTEXT),
      'Moved “a” to Todos. Assigned it to nobody',
    ],
  ]) {
    it(`is "${expectedMessage}"`, () => {
      expect(formatResult(todos, buildSteps)).to.equal(expectedMessage);
    });
  }

  it('names only the day of todos that keep different times', () => {
    const todos = [buildTodo('a'), buildTodo('b')];
    const buildSteps = (todo, index) => patchWith({ dueDate: `2027-01-10T0${index}:00` })(todo);
    expect(formatResult(todos, buildSteps)).to.equal('Moved 2 todos to 01-10');
  });

  it('is undefined if nothing changed', () => {
    expect(formatResult([plain], patchWith({ priority: 'normal' }))).to.equal(undefined);
  });
});
