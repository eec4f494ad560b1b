import * as v from 'valibot';
import { getCommandRecordId, type RecordCommand, type RecordFields } from '../../contract/record-commands.ts';
import { RECORD_KINDS, type WritableRecord } from '../../contract/records.ts';
import { foldName } from '../../fold-text.ts';
import type { RecordError, RecordResult, RecordRules } from './rules.ts';
import { invertRecordCommand, listDifferingFields } from './steps.ts';

/** The rules for at most `maxCount` records with unique names. `pluralNoun` names them in an error. */
export function createNamedCollectionRules(maxCount: number, pluralNoun: string): RecordRules {
  function apply(siblings: readonly WritableRecord[], command: RecordCommand): RecordResult {
    const current = siblings.find(({ id }) => id === getCommandRecordId(command));
    function refuse(reason: RecordError['reason'], detail: string): RecordResult {
      return { outcome: 'refused', record: current, error: { reason, detail } };
    }

    if (command.type === 'add') {
      const added = buildRecord(command, command.record);
      const sameName = findRecordByName(siblings, added.name);
      if (sameName) return { outcome: 'moot', record: sameName };
      if (current) return refuse('record_id_taken', `There is already a ${command.kind} with this id.`);
      if (siblings.length < maxCount) return { outcome: 'applied', record: added };
      return refuse('record_limit', `There are ${maxCount} ${pluralNoun}, which is the most.`);
    }
    if (!current) {
      if (command.type === 'delete') return { outcome: 'moot', record: undefined };
      return refuse('record_not_found', `There is no such ${command.kind}.`);
    }

    const set = command.type === 'edit' ? command.set : {};
    const changedFields = listDifferingFields(current, set);
    // A field that already has the value in `set` is no conflict.
    const conflicts = listDifferingFields(current, command.seen ?? {}).filter(
      (field) => set[field] === undefined || changedFields.includes(field),
    );
    if (conflicts.length > 0)
      return refuse('field_changed', `Its ${conflicts.join(' and ')} changed since you saw it.`);
    if (command.type === 'delete') return { outcome: 'applied', record: undefined };
    if (changedFields.length === 0) return { outcome: 'moot', record: current };

    const changes = Object.fromEntries(changedFields.map((field) => [field, set[field]]));
    const edited = buildRecord(command, { ...current, ...changes });
    if ((findRecordByName(siblings, edited.name) ?? current) === current) return { outcome: 'applied', record: edited };
    return refuse('name_taken', `Another of the ${pluralNoun} has this name.`);
  }

  return { apply, invert: invertRecordCommand };
}

/** Ignores letter case and accents. */
export function findRecordByName<Named extends { name: string }>(
  records: readonly Named[],
  name: string,
): Named | undefined {
  const key = foldName(name);
  return records.find((record) => foldName(record.name) === key);
}

function buildRecord(command: RecordCommand, fields: RecordFields): WritableRecord {
  const entries = Object.entries({
    ...fields,
    kind: command.kind,
    id: getCommandRecordId(command),
    listId: command.list,
  });
  const definedEntries = entries.filter(([, value]) => value !== null && value !== undefined);
  return v.parse(RECORD_KINDS[command.kind].schema, Object.fromEntries(definedEntries));
}
