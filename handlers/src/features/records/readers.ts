import type { RecordKind } from '@todo-stack/shared-types';
import { CATEGORIES, createCollectionReader, FILTERS } from './collections.ts';
import { ME_READER } from './me.ts';
import { MEMBER_READER } from './members.ts';
import type { RecordReader } from './reader.ts';

/** Separate from `writers.ts`, so that the `api` function does not load the rules for writing. */
export const RECORD_READERS: Record<RecordKind, RecordReader> = {
  me: ME_READER,
  member: MEMBER_READER,
  filter: createCollectionReader(FILTERS),
  category: createCollectionReader(CATEGORIES),
};
