import type { Caller, Handlers } from '../../access/authorize-request.ts';
import { findMember } from '../../access/membership.ts';
import { buildListReply } from '../../platform/http/paging.ts';
import type { Reply } from '../../platform/http/reply.ts';
import { parseRequestQuery } from '../../platform/http/request.ts';
import { type HistoryTables, restrictToMember } from './member-history.ts';
import { createHistoryListing } from './store.ts';

type HistoryRequest = Parameters<Handlers<'listHistory'>['listHistory']>[0];

export function buildHistoryReply(tables: HistoryTables, request: HistoryRequest, caller: Caller): Promise<Reply> {
  const query = parseRequestQuery(request);
  const listing = createHistoryListing(tables.table, caller.partition, query.todo);
  const member = findMember(caller.list, caller.userId);
  if (!member) return buildListReply(request, caller, query, listing);
  return buildListReply(request, caller, query, restrictToMember(tables, caller.partition, member.joinedAt, listing));
}
