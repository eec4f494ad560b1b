import { getRecordKey, renameSearchTerms } from '@todo-stack/shared-types';
import {
  buildAddRecordStep,
  buildDeleteRecordStep,
  buildEditRecordStep,
  buildRecordUndoSteps,
  replayRecordSteps,
} from '@todo-stack/shared-types/records';
import { expect } from 'chai';

describe('the rules for records', () => {
  const context = { now: 0, timeZone: 'UTC', newId: () => crypto.randomUUID() };
  const work = { kind: 'category', id: 'a', listId: 'L', name: 'Work', color: 'red' };
  const home = { kind: 'category', id: 'b', listId: 'L', name: 'Home' };
  const indexRecords = (...records) => new Map(records.map((record) => [getRecordKey(record), record]));

  it('undo an add, an edit and a delete', () => {
    const records = indexRecords(work, home);
    const applied = replayRecordSteps(records, [
      buildEditRecordStep(work, { name: 'Job', color: null, position: 'a0' }, context),
      buildDeleteRecordStep(home, context),
      buildAddRecordStep({ ...home, id: 'c', name: 'work' }, context),
    ]);
    expect([...records.values()].map(({ name }) => name)).to.eql(['Job', 'work']);
    replayRecordSteps(records, buildRecordUndoSteps(applied, context));
    expect(records).to.eql(indexRecords(work, home));
  });

  it('keep names unique within one list only', () => {
    const steps = ['L', 'M', undefined].map((listId) => buildAddRecordStep({ ...work, id: 'c', listId }, context));
    expect(replayRecordSteps(indexRecords(work), steps).map(({ after }) => after.listId)).to.eql(['M', undefined]);
  });
});

describe('renaming a term of a search', () => {
  for (const [q, rename, expected] of [
    ['#work p1 (-#Wörk or @work) #workshop "#work" work', {}, '#Job p1 (-#Job or @work) #workshop "#work" work'],
    ['@work #work', { prefix: '@', to: 'on hold' }, '@"on hold" #work'],
    ['#side-project or #"Side Project"', { from: 'Side project' }, '#Job or #Job'],
    ['-#work', { keepsOldName: true }, '-(#work or #Job)'],
    ['#work', { to: 'WORK', keepsOldName: true }, '#work'],
  ]) {
    it(`turns ${q} into ${expected}`, () => {
      expect(renameSearchTerms(q, { prefix: '#', from: 'Work', to: 'Job', ...rename })).to.equal(expected);
    });
  }
});
