import {
  type ExportFormat,
  type FunctionRouteName,
  IMPORT_LIMITS,
  type Todo,
  type TodoQuery,
} from '@todo-stack/shared-types';
import type { Caller, Handlers } from '../../access/authorize-request.ts';
import { createCalendarFormat } from '../../formats/export/calendar.ts';
import { CSV_FORMAT } from '../../formats/export/csv.ts';
import { JSON_LIST_FORMAT, type ListFormat } from '../../platform/http/list-format.ts';
import { buildListReply } from '../../platform/http/paging.ts';
import type { Reply } from '../../platform/http/reply.ts';
import { type HttpExchange, parseRequestQuery } from '../../platform/http/request.ts';
import type { Table } from '../../platform/table/table.ts';
import { createTodoListing } from '../todos/listing.ts';

async function loadListFormat(format: ExportFormat, { list }: Caller): Promise<ListFormat<Todo>> {
  if (format !== 'ics') return format === 'csv' ? CSV_FORMAT : JSON_LIST_FORMAT;
  const { buildCalendarSeries } = await import('@todo-stack/shared-types/recurrence');
  return createCalendarFormat(buildCalendarSeries, { name: list?.name });
}

export function createExportRoutes(table: Table): Handlers<FunctionRouteName<'exports'>> {
  async function buildExportReply(
    request: HttpExchange,
    caller: Caller,
    query: TodoQuery,
    format: ExportFormat,
    limits?: ListFormat<Todo>['limits'],
  ): Promise<Reply> {
    return buildListReply(request, caller, query, createTodoListing(table, caller, query), {
      ...(await loadListFormat(format, caller)),
      limits,
    });
  }

  return {
    csvFeed: async (request, caller) => buildExportReply(request, caller, parseRequestQuery(request), 'csv'),
    calendarFeed: async (request, caller) => buildExportReply(request, caller, parseRequestQuery(request), 'ics'),
    jsonFeed: async (request, caller) => buildExportReply(request, caller, parseRequestQuery(request), 'json'),
    async exportTodos(request, caller) {
      const query = parseRequestQuery(request);
      // Each exported file must be accepted by `POST /imports`.
      const reply = await buildExportReply(request, caller, query, query.format, IMPORT_LIMITS);
      reply.headers['content-disposition'] = `attachment; filename="todos.${query.format}"`;
      return reply;
    },
  };
}
