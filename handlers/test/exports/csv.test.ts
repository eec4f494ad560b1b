import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import * as fc from 'fast-check';
import { CSV_FORMAT } from '../../src/formats/export/csv.ts';
import { guardFormulas, unguardFormulas } from '../../src/formats/export/formula-guard.ts';
import { anyTodos, buildTodo, edgeCaseText, SEEDED, serializeTodos } from './support.ts';

describe('the CSV export', () => {
  it('has a byte-order mark, CRLF and quoted line breaks, as Excel needs', () => {
    expect(
      serializeTodos(CSV_FORMAT, [buildTodo({ description: 'Café', notes: 'one\n"two"', dueDate: '2027-01-27' })]),
    ).to.equal(
      '\uFEFFid,description,priority,dueDate,notes,category,done,remindAt,version,createdAt,updatedAt,completedAt,' +
        'parentId,position,assignee,repeat,repeatFrom,repeatStart,repeatTimeZone,tags,remindBefore,snoozedUntil,' +
        'deadline,duration,completedBy,movedFrom,assignedBy\r\n' +
        'a,Café,normal,2027-01-27,"one\n""two""",,false,,1,2027-01-01T08:00:00.000Z,2027-01-02T08:00:00.000Z,,,,,,,,,,,,,,,,\r\n',
    );
  });

  it('writes a list as comma-separated text, or as JSON if that would not round-trip', () => {
    const formatListCells = (fields) => parse(CSV_FORMAT.item(buildTodo(fields)))[0].slice(19, 21);
    expect(formatListCells({ tags: ['=1', 'in town'], remindBefore: [0, 30] })).to.eql(["'=1, in town", '0, 30']);
    expect(formatListCells({ tags: ['a, b'] })).to.eql(['["a, b"]', '']);
  });

  it('has no cell that starts like a formula', () => {
    const property = fc.property(anyTodos, (todos) => {
      for (const cell of parse(serializeTodos(CSV_FORMAT, todos), { bom: true }).flat())
        expect(cell).not.to.match(/^[=+\-@＝\s\0]/);
    });
    return fc.assert(property, SEEDED);
  });

  it('has none either for an Excel that splits at semicolons and line breaks', () => {
    const property = fc.property(anyTodos, (todos) => {
      for (const cell of serializeTodos(CSV_FORMAT, todos).split(/[;\r\n]/)) expect(cell).not.to.match(/^[ "]*[=+\-@]/);
    });
    return fc.assert(property, SEEDED);
  });

  it('leaves harmless text alone', () => {
    for (const text of ["It's 1+1", 'a@example.com; b', 'one\ntwo']) expect(guardFormulas(text)).to.equal(text);
  });

  it('guards in a way that can be undone exactly', () => {
    const property = fc.property(edgeCaseText, (text) => unguardFormulas(guardFormulas(text)) === text);
    return fc.assert(property, { ...SEEDED, numRuns: 5000 });
  });
});
