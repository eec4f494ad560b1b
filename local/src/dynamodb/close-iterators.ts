import { ClassicLevel, type ValueIterator, type ValueIteratorOptions } from 'classic-level';

// dynalite 4 ends a query by calling its iterator's `return`, if defined, and LevelDB's iterator has only `close`. So
// each query would leak its iterator and that iterator's snapshot.
//
// The prototype is patched because dynalite takes only a path: it opens the store itself, and neither its options nor
// the server that it returns expose the store. local/test/engine.slow.test.ts fails without this file.

type LevelValueIterator = ValueIterator<ClassicLevel, string, string>;

const originalValues: (options: ValueIteratorOptions<string, string>) => LevelValueIterator =
  ClassicLevel.prototype.values;

Object.assign(ClassicLevel.prototype, {
  values(this: ClassicLevel, options: ValueIteratorOptions<string, string> = {}): LevelValueIterator {
    const iterator = originalValues.call(this, options);
    return Object.assign(iterator, { return: () => iterator.close() });
  },
});
