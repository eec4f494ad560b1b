import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import { formatParseResult } from './quick-add-support.ts';

// The lines are model-written and model-labelled. Each is in the format of `formatParseResult`, so a line with no
// brackets is all title. A comment starts a section, and may set its date order.

const CORPUS_DIRECTORY = new URL('quick-add-corpus/', import.meta.url);

describe('quick add parses its corpus', () => {
  for (const file of readdirSync(CORPUS_DIRECTORY)) {
    for (const section of readFileSync(new URL(file, CORPUS_DIRECTORY), 'utf8')
      .split(/^\/\/ /m)
      .slice(1)) {
      const [heading, ...lines] = section.trim().split('\n');
      const dateOrder = /dateOrder: (\w+)/.exec(heading)?.[1];
      it(`${file}: ${heading}`, () => {
        const actualLines = lines.map((line) =>
          formatParseResult(line.split(' => ')[0].replace(/[[\]]/g, ''), { dateOrder }),
        );
        expect(actualLines).to.eql(lines);
      });
    }
  }
});
