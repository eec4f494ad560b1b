import { ID_PATTERN, PRIORITIES } from '@todo-stack/shared-types';
import * as fc from 'fast-check';

export const SEEDED = { seed: 20_270_127, numRuns: 300 };

export function serializeTodos(format, todos) {
  return format.open + todos.map(format.item).join(format.separator) + format.close;
}

export function buildTodo(fields = {}) {
  const times = { createdAt: '2027-01-01T08:00:00.000Z', updatedAt: '2027-01-02T08:00:00.000Z' };
  return { id: 'a', description: 'Buy milk', priority: 'normal', done: false, version: 1, ...times, ...fields };
}

const EDGE_CASE_STRINGS = [
  ...'=+-@＝\'",;\\: \t\r\n\0\x1b\x7f\x85\u00a0\u200b\u2028\uFEFFé😀',
  ...['\r\n', 'e\u0301', '=SUM(A1)', '\\n', '```', 'sep=;', 'BEGIN:VTODO', 'title', '03/04/2027'],
];

const unit = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom(...EDGE_CASE_STRINGS) },
  fc.string({ unit: 'binary', maxLength: 3 }),
);
export const edgeCaseText = fc.string({ unit, maxLength: 9 }).filter((text) => text !== '');

const timestamp = fc.integer({ min: 0, max: 4e12 }).map((time) => new Date(time).toISOString());
const generateDateText = (...suffixes) =>
  fc.tuple(timestamp, fc.constantFrom(...suffixes)).map(([time, suffix]) => time.slice(0, 10) + suffix);
const WITH_OFFSET = ['T09:30Z', 'T23:30:00-08:00', 'T00:00:00+0530', 'T09:30:00.123456+00:00'];

const anyTodo = fc
  .record(
    {
      id: fc.stringMatching(ID_PATTERN),
      description: edgeCaseText.filter((text) => /\S/.test(text)),
      priority: fc.constantFrom(...PRIORITIES),
      dueDate: generateDateText('', 'T09:30', 'T09:30:00', ...WITH_OFFSET),
      notes: edgeCaseText,
      category: edgeCaseText,
      remindAt: generateDateText(...WITH_OFFSET),
      version: fc.integer({ min: 1 }),
      createdAt: timestamp,
      updatedAt: timestamp,
      completedAt: timestamp,
      repeat: fc.record({
        rule: fc.constantFrom('FREQ=MONTHLY', 'RRULE:FREQ=WEEKLY;BYDAY=MO,FR;UNTIL=20991231'),
        from: fc.constantFrom('due', 'completion'),
        start: generateDateText('', 'T09:30', ...WITH_OFFSET),
        timeZone: fc.constantFrom('UTC', 'Europe/Berlin', 'Etc/GMT+5'),
      }),
      parentId: fc.constantFrom('parent', '007', '1e5'),
      position: fc.stringMatching(/^[A-Za-z0-9]{1,100}$/),
      assignee: fc.uuid({ version: 5 }),
      tags: fc.uniqueArray(
        fc.oneof(
          edgeCaseText.filter((text) => /\S/.test(text) && text.length <= 50),
          fc.constantFrom('home', '["a"]'),
        ),
        { minLength: 1, maxLength: 3, selector: (tag) => tag.toLowerCase() },
      ),
      remindBefore: fc.uniqueArray(fc.constantFrom(0, 30, 540, 40_320), { minLength: 1 }),
      snoozedUntil: generateDateText(...WITH_OFFSET),
      deadline: generateDateText(''),
      duration: fc.integer({ min: 1, max: 10_080 }),
      completedBy: fc.uuid({ version: 5 }),
      movedFrom: generateDateText('', 'T09:30', ...WITH_OFFSET),
      assignedBy: fc.uuid({ version: 5 }),
    },
    { requiredKeys: ['id', 'description', 'priority', 'version', 'createdAt', 'updatedAt'] },
  )
  .filter(({ id, parentId, repeat, dueDate }) => id !== parentId && (dueDate || !repeat))
  .map(({ movedFrom, assignedBy, ...fields }) => ({
    ...fields,
    done: 'completedAt' in fields,
    ...(fields.repeat && movedFrom && { movedFrom }),
    ...(fields.assignee && assignedBy && { assignedBy }),
  }));

export const anyTodos = fc.uniqueArray(anyTodo, { selector: ({ id }) => id, maxLength: 6 });
