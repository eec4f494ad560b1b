import { TimeZone } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { buildOrderEdits, getSortKey, withOrderReset } from '../../client/src/app/state/todos/order.ts';

const zone = new TimeZone('UTC');
const buildTodo = (id, fields = {}) => ({ id, priority: 'normal', createdAt: '2027-01-01T00:00:00.000Z', ...fields });

function sortIds(todos, order) {
  const getKey = (todo) => getSortKey(todo, zone, order);
  return todos.toSorted((a, b) => (getKey(a) < getKey(b) ? -1 : 1)).map(({ id }) => id);
}

/** Returns the edited todos after inserting `todos` at `index` of `siblings`. */
function insertTodos(todos, siblings, index, order) {
  const moved = todos.map((todo) => ({ todo, parentId: todo.parentId }));
  return buildOrderEdits({ moved, siblings, index, order, zone }).map(({ todo, patch }) => ({ ...todo, ...patch }));
}

describe('the order of todos', () => {
  const evening = buildTodo('evening', { dueDate: '2027-01-09T21:00' });

  it("of a subtask in its day is by time, and independent of that among its parent's subtasks", () => {
    const subtask = buildTodo('subtask', { parentId: 'p', position: 'n1', dueDate: '2027-01-09T14:00' });
    const sibling = buildTodo('sibling', { parentId: 'p', position: 'n10' });
    expect(sortIds([evening, subtask], 'day')).to.eql(['subtask', 'evening']);
    const [movedInDay] = insertTodos([subtask], [evening], 1, 'day');
    expect(sortIds([evening, movedInDay], 'day')).to.eql(['evening', 'subtask']);
    expect(sortIds([sibling, movedInDay], 'subtasks')).to.eql(['subtask', 'sibling']);
    const [movedInBoth] = insertTodos([movedInDay], [sibling], 1, 'subtasks');
    expect(sortIds([evening, movedInBoth], 'day')).to.eql(['evening', 'subtask']);
    expect(sortIds([sibling, movedInBoth], 'subtasks')).to.eql(['sibling', 'subtask']);
    expect(withOrderReset(movedInDay, { dueDate: '2027-01-09T07:00' }, zone).position).to.equal('n1');
  });

  it('is by time again after a new date, unless the todo has no time and stands after all times', () => {
    const resetPosition = (position, dueDate) =>
      withOrderReset(buildTodo('a', { position }), { dueDate }, zone).position;
    expect(resetPosition('n1', '2027-01-09T07:00')).to.equal(null);
    expect(resetPosition('A', '2027-01-09')).to.equal(null);
    expect(resetPosition('n1', '2027-01-09')).to.equal(undefined);
  });

  it('keeps many inserted todos in order, and renumbers the others only if there is no room', () => {
    const todos = Array.from({ length: 1000 }, (_, index) => buildTodo(`todo${index}`));
    const expectedIds = ['low', ...todos.map(({ id }) => id), 'high'];
    const [low, high] = [buildTodo('low', { position: 'a' }), buildTodo('high', { position: 'b' })];
    const inserted = insertTodos(todos, [low, high], 1, 'day');
    expect(sortIds([low, high, ...inserted], 'day')).to.eql(expectedIds);
    expect(sortIds(insertTodos(todos, [low, { ...high, position: 'a0' }], 1, 'day'), 'day')).to.eql(expectedIds);
  });
});
