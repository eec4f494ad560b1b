import { readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { IMPORT_FORMATS, IMPORT_LIMITS, ImportedTodo, TodoInput } from '@todo-stack/shared-types';
import { expect } from 'chai';
import * as fc from 'fast-check';
import iconv from 'iconv-lite';
import * as v from 'valibot';
import { ApiError } from '../../src/platform/api-error.ts';
import { edgeCaseText, SEEDED } from '../exports/support.ts';
import { getParseError, parseFieldValues, parseImport, parseRows, parseWarnings, readFixture } from './support.ts';

const FIXTURES = readdirSync(new URL('fixtures', import.meta.url));
const readFixtureText = (name) => iconv.decode(readFixture(name), 'utf8');

describe('however a file was saved', () => {
  for (const [variant, encode] of Object.entries({
    'with a byte-order mark': (text) => `\uFEFF${text}`,
    'as UTF-16': (text) => iconv.encode(text, 'utf-16le', { addBOM: true }),
    'as big-endian UTF-16 without a BOM': (text) => iconv.encode(text, 'utf-16be'),
    'as Windows-1252': (text) => iconv.encode(text, 'windows-1252'),
    'with CRLF': (text) => text.replace(/\r?\n/g, '\r\n'),
    'with CR': (text) => text.replace(/\r?\n/g, '\r'),
    'with decomposed accents': (text) => text.normalize('NFD'),
  })) {
    it(`every format gives the same todos, ids and lines ${variant}`, () => {
      for (const name of FIXTURES)
        expect(parseRows(encode(readFixtureText(name))), name).to.deep.equal(parseRows(readFixture(name)));
    });
  }

  it('a code fence around it is ignored', () => {
    expect(parseFieldValues('description', '```csv\nTask,Done\nmilk,no\n```\n')).to.deep.equal(['milk']);
  });

  it('a Ctrl-Z at its end is ignored', () => {
    expect(parseFieldValues('description', 'Task,Done\r\nmilk,no\r\n\x1a')).to.deep.equal(['milk']);
  });

  for (const text of ['Buch „Der Fuß“ lesen', 'Viel Spaß…', 'RÉSUMÉ\u00a0: envoyer', '¡¡¡Ánimo!!!', 'Übung zu ÄÖÜß']) {
    it(`${text} is the same in Windows-1252, which could pass for another encoding, as in UTF-8`, () => {
      for (const encoding of ['windows-1252', 'utf8']) {
        expect(parseFieldValues('description', iconv.encode(`Task\n${text}`, encoding)), encoding).to.deep.equal([
          text,
        ]);
      }
    });
  }

  it('a lone Greek or Cyrillic letter after capitals stays UTF-8', () => {
    for (const text of ['Deploy AWSλ', 'Check CPUΔ', 'ABё'])
      expect(parseFieldValues('description', text)).to.deep.equal([text]);
  });

  it('a Windows-1252 letter in a UTF-8 file is decoded, as is the rest', () => {
    const file = Buffer.concat([Buffer.from('Müsli\n'), iconv.encode('Café', 'windows-1252')]);
    expect(parseFieldValues('description', file)).to.deep.equal(['Müsli', 'Café']);
  });

  for (const [encoding, text] of Object.entries({
    'windows-1250': 'Zapłacić za prąd',
    'windows-1251': 'Молоко',
    gbk: '买牛奶',
    'euc-kr': '우유 사기',
    shift_jis: 'ミルク',
    macintosh: 'Café',
  })) {
    it(`${encoding} is rejected without the encoding option, and is decoded with it`, () => {
      const file = iconv.encode(`milk\n${text}`, encoding);
      expect(getParseError(file).message).to.match(/^Line 2 .* \?encoding=/);
      expect(parseFieldValues('description', file, { encoding })).to.deep.equal(['milk', text]);
      expect(parseImport(file, { encoding })).to.deep.include({ encoding, warnings: [] });
    });
  }

  it('a guessed encoding gives a warning with a sample word', () => {
    const file = iconv.encode('milk\nBook the café', 'windows-1252');
    expect(parseWarnings(file).join()).to.match(/guessed to be windows-1252.*"café" \(line 2\)/);
    expect(parseWarnings(file, { encoding: 'latin1' })).to.deep.equal([]);
    expect(parseWarnings(file, { encoding: 'utf-8' }).join()).to.include('Some bytes mean nothing in utf-8');
    expect(getParseError(file, { encoding: 'klingon' }).code).to.equal('validation_failed');
  });
});

describe('a file that holds no todos', () => {
  for (const [kind, file] of Object.entries({
    'Excel workbook (.xls)': Buffer.from('d0cf11e0a1b11ae1', 'hex'),
    archive: gzipSync('milk'),
    PDF: '%PDF-1.7',
    image: Buffer.from('89504e470d0a1a0a', 'hex'),
    'web page': '<!DOCTYPE html><html>',
    binary: Buffer.from([1, 2, 3, 4, 5, 6, 7, 8]),
    empty: '\uFEFF \r\n',
    'broken or cut short at line 2': '[\n{"description": "a",}]',
    'looks like JSON': '// saved today\n[\n{"description": "a"}]',
    'no list of t': '{"error": "forbidden"}',
    'nested too deeply': '['.repeat(100_000),
  })) {
    it(`is rejected with "${kind}"`, () => {
      const { code, message } = getParseError(file);
      expect(code).to.equal('unreadable_file');
      expect(message).to.include(kind);
    });
  }
});

describe('the limits', () => {
  const repeatRow = (row, count, separator = '\n') => Array(count).fill(row).join(separator);

  it('accept the maximum number of rows', () => {
    expect(parseImport(`Title row\nTask,Done\n${repeatRow('a,no', IMPORT_LIMITS.rows)}`).todos).to.have.length(
      IMPORT_LIMITS.rows,
    );
  });

  it('accept a horizontal rule as long as the file', () => {
    expect(parseFieldValues('description', `# Home\n- [ ] Mow\n${'*'.repeat(IMPORT_LIMITS.bytes - 20)}`)).to.deep.equal(
      ['Mow'],
    );
  });

  it('accept a code block as long as the file', () => {
    const file = `# Home\n~~~\n${repeatRow('code', 150_000)}\n~~~\n- [ ] Mow`;
    expect(parseFieldValues('description', file)).to.deep.equal(['Mow']);
  });

  it('reject a key that is too long to prefix column names', () => {
    expect(getParseError(`[{"title":"a","${'k'.repeat(2 ** 20)}":{"b":1}}]`).message).to.include('too long');
  });

  const excessCount = IMPORT_LIMITS.rows + 1;
  for (const [kind, file] of Object.entries({
    rows: `Task,Done\n${repeatRow('a,no', excessCount)}`,
    lines: repeatRow('a', excessCount),
    items: `[${repeatRow('{}', excessCount, ',')}]`,
    'Takeout tasks': `{"items":[{"items":[${repeatRow('{"title":"a"}', excessCount, ',')}]}]}`,
    'calendar tasks': repeatRow('BEGIN:VTODO\nEND:VTODO', excessCount),
    'check boxes': `# Home\n${repeatRow('- [ ] a', excessCount)}`,
    'rows of a Markdown table': `|Task|\n|-|\n${repeatRow('|a|', excessCount)}`,
    'JSON lines': repeatRow('{"title":"a"}', excessCount),
    'nested tasks': `[{"title":"a","subtasks":[${repeatRow('{"title":"a"}', excessCount, ',')}]}]`,
  })) {
    it(`reject too many ${kind}`, () => {
      expect(getParseError(file).code).to.equal('too_large');
    });
  }
});

describe('a corrupted file', () => {
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(20),
    fc.oneof(edgeCaseText, fc.constantFrom('', '99999', '{}', 'null', '\\ud800')),
  );
  const applyEdit = (text, [position, length, insertedText]) => {
    const index = position % text.length;
    return text.slice(0, index) + insertedText + text.slice(index + length);
  };
  const corruptedFiles = fc
    .tuple(fc.constantFrom(...FIXTURES), fc.array(edit, { maxLength: 6 }))
    .map(([name, edits]) => edits.reduce(applyEdit, readFixtureText(name)));

  it('gives valid todos with distinct ids, or an ApiError, and nothing else', () => {
    const files = fc.oneof({ weight: 5, arbitrary: corruptedFiles }, fc.uint8Array(), edgeCaseText);
    const formats = fc.option(fc.constantFrom(...IMPORT_FORMATS), { nil: undefined, freq: 2 });
    const property = fc.property(files, formats, (file, format) => {
      try {
        const { todos } = parseImport(file, { format, timeZone: 'Pacific/Chatham' });
        for (const todo of todos) v.assert(v.intersect([TodoInput, ImportedTodo]), todo);
        expect(new Set(todos.map(({ id }) => id)).size).to.equal(todos.length);
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
      }
    });
    return fc.assert(property, { ...SEEDED, numRuns: 1000 });
  });
});
