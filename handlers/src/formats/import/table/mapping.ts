import { IMPORT_FIELDS, type ImportColumn, type ImportField } from '@todo-stack/shared-types';
import { invalid } from '../../../platform/api-error.ts';
import type { ColumnMapping, ColumnRole } from './columns.ts';
import type { Table } from './table.ts';

/** The roles of each field, in the order in which the user's columns are assigned to them. */
const FIELD_ROLES: Partial<Record<ImportField, ColumnRole[]>> = {
  dueDate: ['dueDate', 'dueTime'],
  done: ['done', 'status', 'percent'],
  category: ['category', 'labels', 'tags'],
  remindAt: ['remindAt', 'remindTime', 'remindOn'],
};

function getFieldRoles(field: ImportField): ColumnRole[] {
  return FIELD_ROLES[field] ?? [field];
}

function findColumnRole(mapping: ColumnMapping, column: number): ColumnRole | undefined {
  return mapping.entries().find(([, index]) => index === column)?.[0];
}

/** Each column with the field that it is read as. */
export function describeColumns(table: Table, mapping: ColumnMapping): ImportColumn[] {
  return table.names.map((name, index) => {
    const role = findColumnRole(mapping, index);
    const field = role && IMPORT_FIELDS.find((candidate) => getFieldRoles(candidate).includes(role));
    return { name, ...(field && { field }) };
  });
}

/**
 * Builds the mapping for `userFields`, which has a field for each column. A column that keeps its detected field keeps
 * its role, so that sending back a preview's columns changes nothing.
 */
export function buildUserMapping(
  table: Table,
  detected: ColumnMapping,
  userFields: (ImportField | undefined)[],
): ColumnMapping {
  if (!userFields.includes('description')) throw invalid({ columns: 'must name one column as description' });
  if (userFields.findLastIndex(Boolean) >= table.names.length) {
    throw invalid({ columns: `names more columns than the table's ${table.names.length}` });
  }
  const isUnchanged = ([role, index]: [ColumnRole, number]): boolean => {
    const field = userFields[index];
    return field !== undefined && getFieldRoles(field).includes(role);
  };
  const mapping = new Map(detected.entries().filter(isUnchanged));
  for (const [index, field] of userFields.entries()) {
    if (!field || findColumnRole(mapping, index)) continue;
    const role = getFieldRoles(field).find((candidate) => !mapping.has(candidate));
    if (!role) throw invalid({ columns: `has ${field} more often than it can be read` });
    mapping.set(role, index);
  }
  return mapping;
}

/** Builds the mapping for an app's export, whose column `names` are fixed. */
export function buildMappingByName(table: Table, names: [ColumnRole, string][]): ColumnMapping {
  return new Map(names.filter(([, key]) => table.has(key)).map(([role, key]) => [role, table.keys.indexOf(key)]));
}
