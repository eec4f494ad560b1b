import type { Handlers } from '../../access/authorize-request.ts';
import type { Table } from '../../platform/table/table.ts';

/** The handler is in a second file of the bundle, so that other routes' cold starts do not load it. */
export function createHistoryRoutes(table: Table, archive: Table): Handlers<'listHistory'> {
  return {
    listHistory: async (request, caller) =>
      (await import('./history-reply.ts')).buildHistoryReply({ table, archive }, request, caller),
  };
}
