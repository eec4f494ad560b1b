import { MAX_FILTERS } from '../../contract/account.ts';
import type { RecordCommand } from '../../contract/record-commands.ts';
import { MAX_CATEGORIES, type WritableKind, type WritableRecord } from '../../contract/records.ts';
import { createNamedCollectionRules } from './named-collection.ts';
import type { RecordResult, RecordRules } from './rules.ts';

export const RECORD_RULES: Record<WritableKind, RecordRules> = {
  filter: createNamedCollectionRules(MAX_FILTERS, 'saved searches'),
  category: createNamedCollectionRules(MAX_CATEGORIES, 'categories'),
};

/** `siblings` are the records of the command's kind in `command.list`, which is null for the user's own. */
export function applyRecordCommand(siblings: readonly WritableRecord[], command: RecordCommand): RecordResult {
  return RECORD_RULES[command.kind].apply(siblings, command);
}
