import { randomUUID } from 'node:crypto';

export const ALL_KINDS = 'me,member,filter,category';

/** Builds a command for a record of `kind`, with a new id. */
export const buildRecordCommand = (kind, type, fields = {}) => ({ id: randomUUID(), kind, type, ...fields });

/** Builds an `add` of a category whose id is `name`. */
export const buildAddCategory = (name, fields = {}) =>
  buildRecordCommand('category', 'add', { recordId: name, record: { name }, ...fields });

/** Builds an `add` of a filter whose id is `name`. */
export const buildAddFilter = (name, q = 'p1', fields = {}) =>
  buildRecordCommand('filter', 'add', { recordId: name, record: { name, q }, ...fields });

/** Returns the records of a first sync, which must fit in one page. */
export async function fetchRecords(caller, kinds) {
  return (await caller.ok('GET', `/sync?kinds=${kinds}`)).records;
}
