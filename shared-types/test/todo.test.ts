import { expect } from 'chai';
import * as v from 'valibot';
import { collectFieldErrors, TodoPatch } from '../src/index.ts';

const getPatchErrors = (patch) => collectFieldErrors(v.safeParse(TodoPatch, patch).issues ?? []);
const rule = 'FREQ=DAILY';

describe("a todo's repeat, parent, position and assignee", () => {
  it('stay omitted, and are cleared by null or an empty string', () => {
    expect(v.parse(TodoPatch, { listId: 'read-only' })).to.deep.equal({});
    for (const field of ['repeat', 'parentId', 'position', 'assignee']) {
      for (const blank of [null, '']) expect(v.parse(TodoPatch, { [field]: blank })).to.deep.equal({ [field]: null });
    }
  });

  for (const [field, value, message] of [
    ['repeat', rule, 'must be an object'],
    ['repeat', {}, 'rule is required'],
    ['repeat', { rule: ' ' }, 'rule is required'],
    ['repeat', { rule: 7 }, 'rule must be a string'],
    ['repeat', { rule: 'x'.repeat(501) }, 'rule must be at most 500'],
    ['repeat', { rule, from: 'now' }, 'from must be one of due, completion'],
    ['repeat', { rule, start: '2027-02-30' }, 'start must be a real date'],
    ['repeat', { rule, timeZone: 1 }, 'timeZone must be an IANA'],
    ['parentId', 'a/b', 'must be 1 to 128'],
    ['position', 'a-b', 'must be 1 to 100'],
    ['position', 'a'.repeat(101), 'must be 1 to 100'],
    ['position', 1, 'must be a string'],
    ['assignee', 'a'.repeat(129), 'must be at most 128'],
  ]) {
    it(`refuse ${field} ${JSON.stringify(value).slice(0, 50)}`, () => {
      expect(getPatchErrors({ [field]: value })[field]).to.include(message);
    });
  }
});
