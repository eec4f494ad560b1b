import { expect } from 'chai';
import { buildSearchText, foldText } from '../src/index.ts';

describe('a search', () => {
  const text = buildSearchText({ description: 'Zoë’s café in İzmir', notes: 'Straße, Łódź, ΟΔΟΣ', category: 'Work' });

  for (const query of [
    "Zoë's",
    "zoe's",
    'CAFE',
    'izmir',
    'ızmır',
    'strasse',
    'STRAẞE',
    'lodz',
    'οδος',
    '#work',
    'work',
  ]) {
    it(`finds ${query}`, () => expect(text).to.include(foldText(query)));
  }

  it('does not find a word as a category', () => expect(text).not.to.include(foldText('#café')));
});
