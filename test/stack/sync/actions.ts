import { DAY_MS } from '@todo-stack/shared-types';
import {
  buildAddStep,
  buildDeleteStep,
  buildDoneStep,
  buildMoveStep,
  buildPatchSteps,
} from '@todo-stack/shared-types/rules';

// A user's action as plain data, and its translation for each interface. `isShared` and `toShared` stand for a list id,
// which differs between the accounts that an action is applied to.

const RULES = ['FREQ=DAILY', 'FREQ=WEEKLY', 'FREQ=MONTHLY', 'FREQ=WEEKLY;COUNT=2'];

/** Returns a random action on `todos`, which are whole trees. Dates are years ahead, so the time has no effect. */
export function generateAction(random, todos, { newId, canUsePersonalList }) {
  const pickItem = (items) => items[Math.floor(random() * items.length)];
  const pickDay = () => new Date(Date.UTC(2131, 0, 1) + Math.floor(random() * 40) * DAY_MS).toISOString().slice(0, 10);
  const pickDueDate = () => pickDay() + pickItem(['', '', 'T09:00:00']);
  const parents = todos.filter(({ id }) => todos.some(({ parentId }) => parentId === id));
  const todo = pickItem(random() < 0.6 && parents.length > 0 ? parents : todos);
  const type = todo ? pickItem('add add add edit edit complete complete reopen move delete'.split(' ')) : 'add';
  if (type === 'add') {
    const parent = random() < 0.75 ? todo : undefined;
    const dueDate = random() < 0.7 ? pickDueDate() : undefined;
    const repeat = dueDate && random() < (parent ? 0.15 : 0.6) ? { rule: pickItem(RULES) } : undefined;
    const fields = { description: newId, priority: 'normal', parentId: parent?.id, dueDate, repeat };
    const extraFields = pickItem([{}, { deadline: pickDay() }, { remindAt: `${pickDay()}T07:00:00Z` }]);
    const isShared = parent ? parent.listId !== undefined : !canUsePersonalList || random() < 0.5;
    return { type, id: newId, isShared, fields: { ...fields, ...extraFields } };
  }
  const target = { id: todo.id, isShared: todo.listId !== undefined };
  if (type === 'reopen' && todo.done) return { type, ...target };
  if (type === 'move' && canUsePersonalList) return { type, ...target, toShared: !target.isShared };
  if (type === 'delete') return { type, ...target, subtasks: random() < 0.5 };
  if (type !== 'edit' && !todo.done) return { type: 'complete', ...target, dueDate: todo.dueDate };
  const parentId = pickItem(todos.filter(({ id, listId }) => id !== todo.id && listId === todo.listId))?.id ?? null;
  const changes = [
    { dueDate: pickDueDate() },
    { dueDate: pickDueDate() },
    { parentId },
    { deadline: pickDay(), duration: 30 },
    { snoozedUntil: `${pickDay()}T12:00:00Z`, tags: [newId] },
  ];
  return { type: 'edit', ...target, fields: pickItem(changes) };
}

/** Returns the arguments for a caller's `ok`. */
export function toRestRequest({ type, id, isShared, fields, toShared, subtasks, dueDate }, listId) {
  const query = `?list=${isShared ? listId : ''}`;
  return {
    add: ['POST', `/todos${query}`, { id, ...fields }],
    edit: ['PATCH', `/todos/${id}${query}`, fields],
    complete: ['PATCH', `/todos/${id}${query}`, { done: true, dueDate }],
    reopen: ['PATCH', `/todos/${id}${query}`, { done: false }],
    move: ['POST', `/todos/${id}/move${query}`, { list: toShared ? listId : null }],
    delete: ['DELETE', `/todos/${id}${query}&subtasks=${subtasks}`],
  }[type];
}

export function toCommand({ type, id, isShared, fields, toShared, subtasks, dueDate, at }, listId) {
  const typeFields = { add: { todo: fields }, edit: { set: fields }, move: { to: toShared ? listId : null } }[type];
  return {
    id: crypto.randomUUID(),
    type,
    todoId: id,
    list: isShared ? listId : null,
    at,
    subtasks,
    dueDate,
    ...typeFields,
  };
}

/** Builds the steps as the app does, from `todo` as the device shows it. */
export function toSteps({ type, id, isShared, fields, toShared, subtasks }, listId, todo, context) {
  if (type === 'edit') return buildPatchSteps(todo, fields, context);
  if (type === 'move') return [buildMoveStep(todo, toShared ? listId : undefined, context)];
  if (type === 'delete') return [buildDeleteStep(todo, context, subtasks)];
  if (type !== 'add') return [buildDoneStep(todo, type === 'complete', context)];
  const createdAt = new Date(context.now).toISOString();
  const metadata = { done: false, version: 0, createdAt, updatedAt: createdAt };
  return [buildAddStep({ id, listId: isShared ? listId : undefined, ...fields, ...metadata }, context)];
}
