import { createSeededRandom } from '../support/faults.ts';

/** Tokens that commonly break a parser, whatever its grammar. */
const EDGE_CASE_TOKENS = [
  ...' \t\n\r\0\\"“”\'`()[]{}<>|*_-+#@!:;,.=%/~&0aA\u00a0\u0301\u200b\u2028\ud800İß😀',
  ...['', '-1', '1e999', '99999', '0000', '9999-12-31', '0001-01-01', '2027-02-30', '24:00', 'null', '[]', '{}'],
  ...['__proto__', 'constructor', '\x1b['],
];

function tokenizeText(text) {
  return text.match(/\p{L}+|\d+|./gsu) ?? [];
}

/**
 * Returns a deterministic generator of one input per case number. An input is a sample with a few mutations, and one or
 * two fragments that are repeated to reach a given size. Two fragments that grow together produce deeply nested
 * brackets, or many lines under a long heading.
 */
export function createInputGenerator({ samples, isWellFormed = () => true }, seed) {
  const tokenizedSamples = samples.map(tokenizeText);

  function generateCandidate(random) {
    const pickInteger = (limit) => Math.floor(random() * limit);
    const pickItem = (items) => items[pickInteger(items.length)];
    const pickSlice = (tokens, tokenIndex = pickInteger(tokens.length)) =>
      tokens.slice(tokenIndex, tokenIndex + 1 + pickInteger(pickItem([2, 6, 30])));
    const pickFragment = () => (random() < 0.4 ? [pickItem(EDGE_CASE_TOKENS)] : pickSlice(pickItem(tokenizedSamples)));

    const tokens = [...pickItem(tokenizedSamples)];
    for (let edits = pickInteger(6); edits > 0; edits--)
      tokens.splice(pickInteger(tokens.length + 1), pickInteger(3), ...pickFragment());
    const insertionIndexes = Array.from({ length: 1 + pickInteger(2) }, () => pickInteger(tokens.length + 1)).sort(
      (a, b) => b - a,
    );
    const repeatedFragments = insertionIndexes.map(
      (tokenIndex) => (random() < 0.5 ? pickSlice(tokens, tokenIndex) : pickFragment()).join('') || ' ',
    );
    return (size) => {
      // `count` is even, so that a fragment with one quotation mark is well formed at every size or at none.
      const count = 2 * Math.ceil(size / 2 / repeatedFragments.join('').length);
      return insertionIndexes
        .reduce(
          (result, tokenIndex, index) => result.toSpliced(tokenIndex, 0, repeatedFragments[index].repeat(count)),
          tokens,
        )
        .join('');
    };
  }

  return (caseNumber) => {
    const random = createSeededRandom(Math.imul(seed * 1_000_003 + caseNumber, 0x9e3779b1) >>> 0);
    for (;;) {
      const renderInput = generateCandidate(random);
      if (isWellFormed(renderInput(0)) && isWellFormed(renderInput(100))) return renderInput;
    }
  };
}
