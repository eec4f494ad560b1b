import { expect } from 'chai';
import * as fc from 'fast-check';
import { TODO_LIMITS } from '../src/index.ts';
import { applyCommand, mergeNotes } from '../src/rules/commands/index.ts';

describe('merging notes', () => {
  const CASES = {
    'lines that both appended': ['Milk', 'Milk\nEggs', 'Milk\nJam', 'Milk\nJam\nEggs'],
    'the first lines of empty notes': ['', 'Eggs', 'Jam', 'Jam\nEggs'],
    'lines that both typed into a trailing blank line': ['Milk\n', 'Milk\nEggs', 'Milk\nJam', 'Milk\nJam\nEggs'],
    'a line that both added': ['Milk', 'Milk\nEggs', 'Milk\nEggs\nJam', 'Milk\nEggs\nJam'],
    'changes of consecutive lines': ['[ ] a\n[ ] b', '[x] a\n[ ] b', '[ ] a\n[x] b', '[x] a\n[x] b'],
    'a line that is added after a changed one': ['Milk', 'Oat milk', 'Milk\nJam', 'Oat milk\nJam'],
    'a line that is added to cleared notes': ['Milk', '', 'Milk\nJam', 'Jam'],
    'different words of one line': ['Meet Al at 5', 'Call Al at 5', 'Meet Al at 6', 'Call Al at 6'],
    'texts with different line endings': ['a\r\nb', 'a\nb\nc', 'z\r\nb', 'z\nb\nc'],
  };
  for (const [name, [base, mine, theirs, expected]] of Object.entries(CASES))
    it(`keeps ${name}`, () => expect(mergeNotes({ base, mine, theirs })).to.equal(expected));

  it('fails if one side deleted a line that the other changed', () => {
    expect(mergeNotes({ base: 'a\nb c\nd', mine: 'a\nd', theirs: 'a\nb x\nd' })).to.equal(undefined);
  });

  it('applies a resolution only where the changes overlap', () => {
    const versions = { base: 'For 2\n-\nEnd', mine: 'For 3\n-\nEnd\nMine', theirs: 'For 4\n-\nTheirs\nEnd' };
    expect([undefined, 'mine', 'theirs', 'both'].map((resolution) => mergeNotes(versions, resolution))).to.eql([
      undefined,
      'For 3\n-\nTheirs\nEnd\nMine',
      'For 4\n-\nTheirs\nEnd\nMine',
      'For 4\nFor 3\n-\nTheirs\nEnd\nMine',
    ]);
  });

  it('never loses a new word', () => {
    const edits = fc.array(fc.tuple(fc.nat(6), fc.nat(2), fc.boolean()), { maxLength: 3 });
    const baseLines = ['a b', '', 'c d', 'e', '', 'f g'];
    function editLines(side, splices) {
      const lines = [...baseLines];
      for (const [index, [start, deleteCount, inserts]] of splices.entries())
        lines.splice(start, deleteCount, ...(inserts ? [`${side}${index}`] : []));
      return lines.join('\n');
    }
    fc.assert(
      fc.property(edits, edits, (mySplices, theirSplices) => {
        const [mine, theirs] = [editLines('mine', mySplices), editLines('theirs', theirSplices)];
        const merged = mergeNotes({ base: baseLines.join('\n'), mine, theirs }, 'both');
        expect(merged.split(/\s+/)).to.include.members(`${mine} ${theirs}`.match(/\w+\d/g) ?? []);
      }),
      { seed: 1, numRuns: 2000 },
    );
  });

  it('merges the longest notes, but does not diff highly repetitive ones', () => {
    const mergeEnds = (base) => mergeNotes({ base, mine: `Mine ${base}`, theirs: `${base} Theirs` });
    const numbers = Array.from({ length: 3400 }, (_, index) => index);
    for (const base of [numbers.join('\n'), numbers.join(' ')]) expect(mergeEnds(base)).to.equal(`Mine ${base} Theirs`);
    for (const base of ['a\nb\n'.repeat(4000), 'a b '.repeat(4000)]) expect(mergeEnds(base)).to.equal(undefined);
  });
});

describe('an edit of a field that was changed elsewhere', () => {
  const context = { now: 0, timeZone: 'UTC', listId: undefined, isMember: () => false };
  function applyEdit(field, [seen, set, stored]) {
    const todo = { id: 'a', description: 'A', priority: 'normal', done: false, version: 1, [field]: stored };
    const command = { id: 'c', type: 'edit', todoId: 'a', set: { [field]: set }, seen: { [field]: seen } };
    const result = applyCommand(todo, command, context);
    return result.outcome === 'applied' ? result.todo[field] : (result.refusal?.reason ?? result.outcome);
  }

  it('merges tags as a set', () => {
    expect(applyEdit('tags', [null, ['mine'], ['theirs']])).to.eql(['theirs', 'mine']);
    expect(
      applyEdit('tags', [
        ['a', 'b'],
        ['b', 'c'],
        ['A', 'd'],
      ]),
    ).to.eql(['d', 'c']);
    expect(applyEdit('tags', [['a', 'b'], ['b'], ['a']])).to.equal(undefined);
    expect(applyEdit('tags', [null, ['a'], ['A', 'b']])).to.equal('moot');
  });

  it('merges notes, and has no further effect when it is applied again', () => {
    expect(applyEdit('notes', ['a', 'a\nMine', 'a\nTheirs'])).to.equal('a\nTheirs\nMine');
    expect(applyEdit('notes', ['a', 'a\nMine', 'a\nTheirs\nMine'])).to.equal('moot');
  });

  it("is refused if the merge would exceed the field's limit", () => {
    const buildTags = (prefix) => Array.from({ length: 11 }, (_, index) => `${prefix}${index}`);
    const buildNotes = (letter) => letter.repeat(TODO_LIMITS.notes / 2);
    expect(applyEdit('tags', [null, buildTags('a'), buildTags('b')])).to.equal('field_changed');
    expect(applyEdit('notes', [null, buildNotes('a'), buildNotes('b')])).to.equal('field_changed');
  });
});
