import { expect } from 'chai';
import { getQualifiedTodoId } from '../src/index.ts';
import {
  buildDeleteStep,
  buildDoneStep,
  buildMoveStep,
  buildPatchSteps,
  buildUndoSteps,
  listChangedFields,
  replaySteps,
} from '../src/rules/commands/index.ts';

const CREATED = '2027-01-01T00:00:00.000Z';
const LATER = '2027-03-05T00:00:00.000Z';
const context = {
  now: Date.parse('2027-03-01T12:00:00Z'),
  timeZone: 'Europe/Berlin',
  newId: () => crypto.randomUUID(),
  isMember: (listId) => listId === 'home',
};
const buildTodo = (id, fields = {}) => ({
  ...{ id, description: id, priority: 'normal', done: false, version: 1, createdAt: CREATED, updatedAt: CREATED },
  ...fields,
});
const repeat = { rule: 'FREQ=WEEKLY', from: 'due', start: '2027-03-24', timeZone: 'Europe/Berlin' };
const PARENT = buildTodo('parent');
const SERIES = buildTodo('parent', { dueDate: '2027-03-24', repeat });
const SUBTASKS = [
  buildTodo('child', { parentId: 'parent', done: true, completedAt: CREATED, dueDate: '2027-03-23T18:00:00+01:00' }),
  buildTodo('grandchild', { parentId: 'child', deadline: '2027-03-25' }),
];

function replay(initialTodos, steps) {
  const todos = new Map(initialTodos.map((todo) => [getQualifiedTodoId(todo), todo]));
  return { todos, applied: replaySteps(todos, steps, context) };
}

const mapField = (todos, field) => Object.fromEntries([...todos].map(([key, todo]) => [key, todo[field]]));

describe('subtasks', () => {
  it('are completed with their parent, and only those reopen with it', () => {
    const complete = buildDoneStep(PARENT, true, context);
    const getDone = (...steps) => mapField(replay([PARENT, ...SUBTASKS], steps).todos, 'done');
    expect(getDone(complete)).to.eql({ parent: true, child: true, grandchild: true });
    expect(getDone(complete, buildDoneStep(PARENT, false, context))).to.eql({
      parent: false,
      child: true,
      grandchild: false,
    });
  });

  it("reopen, and keep their distance from the original date of their parent's occurrence", () => {
    const moved = { ...SERIES, dueDate: '2027-03-30' };
    const steps = [
      ...buildPatchSteps(SERIES, { dueDate: moved.dueDate }, context),
      buildDoneStep(moved, true, context),
    ];
    const { todos } = replay([SERIES, ...SUBTASKS], steps);
    expect(todos.get('parent').dueDate).to.equal('2027-03-31');
    expect(todos.get('child')).to.include({ done: false, dueDate: '2027-03-30T18:00:00+02:00' });
    expect(todos.get('grandchild').deadline).to.equal('2027-04-01');
  });

  it('that were added after the command are moved, but neither completed nor deleted', () => {
    const late = [buildTodo('late', { parentId: 'child', createdAt: LATER }), buildTodo('below', { parentId: 'late' })];
    const run = (step) => replay([PARENT, ...SUBTASKS, ...late], [step]).todos;
    expect(mapField(run(buildDoneStep(PARENT, true, context)), 'done')).to.include({ late: false, below: false });
    expect(mapField(run(buildDeleteStep(PARENT, context)), 'parentId')).to.eql({ late: undefined, below: 'late' });
    expect(Object.values(mapField(run(buildMoveStep(PARENT, 'home', context)), 'listId'))).to.eql(
      Array(5).fill('home'),
    );
  });

  it('become top level if their parent is deleted alone', () => {
    const { todos } = replay([PARENT, ...SUBTASKS], [buildDeleteStep(PARENT, context, false)]);
    expect(mapField(todos, 'parentId')).to.eql({ child: undefined, grandchild: 'child' });
  });

  it('do not include the other todos of a cycle', () => {
    const first = buildTodo('first', { parentId: 'second' });
    const others = [buildTodo('second', { parentId: 'first' }), buildTodo('child', { parentId: 'first' })];
    const { todos } = replay([first, ...others], [buildDeleteStep(first, context)]);
    expect(mapField(todos, 'parentId')).to.eql({ second: undefined });
  });

  const ACTIONS = {
    'a completion': [PARENT, (todo) => buildDoneStep(todo, true, context)],
    "an occurrence's completion": [SERIES, (todo) => buildDoneStep(todo, true, context)],
    'a move': [PARENT, (todo) => buildMoveStep(todo, undefined, context)],
    'a deletion': [PARENT, (todo) => buildDeleteStep(todo, context)],
  };
  for (const [name, [parent, buildStep]] of Object.entries(ACTIONS)) {
    it(`are restored by undoing ${name}`, () => {
      const tree = [parent, ...SUBTASKS].map((todo) => ({ ...todo, listId: 'home', assignee: 'sam' }));
      const { todos, applied } = replay(tree, [buildStep(tree[0])]);
      expect(applied[0].subtaskChanges).not.to.eql([]);
      replaySteps(todos, buildUndoSteps(applied, context), context);
      for (const before of tree) {
        const after = todos.get(getQualifiedTodoId(before));
        expect([listChangedFields(before, after), after.completedAt]).to.eql([[], before.completedAt]);
      }
    });
  }
});
