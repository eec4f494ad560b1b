import type { WritableKind } from '@todo-stack/shared-types';
import { createCollectionWriter } from './collection-writer.ts';
import { CATEGORIES, FILTERS } from './collections.ts';
import type { RecordWriter } from './writer.ts';

export const RECORD_WRITERS: Record<WritableKind, RecordWriter> = {
  filter: createCollectionWriter(FILTERS),
  category: createCollectionWriter(CATEGORIES),
};
