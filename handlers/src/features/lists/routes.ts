import { type DeletedList, hasScope, IDEMPOTENCY_HEADER } from '@todo-stack/shared-types';
import type { Handlers } from '../../access/authorize-request.ts';
import { ApiError, notFound } from '../../platform/api-error.ts';
import { rejectReplacementCharacters } from '../../platform/http/encoding.ts';
import { buildListReply, createInMemoryListing, type Listing } from '../../platform/http/paging.ts';
import { empty, json } from '../../platform/http/reply.ts';
import { parseRequestBody, parseRequestQuery } from '../../platform/http/request.ts';
import type { Table } from '../../platform/table/table.ts';
import { createList } from './create.ts';
import { deleteListPermanently, moveListToTrash, readDeletedLists } from './deleted-lists.ts';
import { toListView } from './list-view.ts';
import { readUserLists } from './pointers.ts';
import { restoreList } from './restore-list.ts';
import { updateList } from './update.ts';

export function createListRoutes(
  table: Table,
): Handlers<'createList' | 'listLists' | 'getList' | 'patchList' | 'deleteList' | 'restoreList'> {
  return {
    async createList(request, caller) {
      const { name, color } = parseRequestBody(request);
      rejectReplacementCharacters({ name });
      const idempotencyKey = request.event.headers[IDEMPOTENCY_HEADER.toLowerCase()];
      const list = await createList(table, caller, { name, color: color ?? undefined }, idempotencyKey);
      const view = toListView(list, caller.userId);
      return json(201, view, { location: `${request.apiUrl}/lists/${view.id}` });
    },

    async listLists(request, caller) {
      const query = parseRequestQuery(request);
      if (query.deleted) {
        if (!hasScope(caller.credential, 'account'))
          throw new ApiError('missing_scope', 'Listing deleted lists needs the scope account.');
        return buildListReply(
          request,
          caller,
          query,
          createDeletedListListing(await readDeletedLists(table, caller.userId)),
        );
      }
      const lists = await readUserLists(table, caller.userId);
      return buildListReply(
        request,
        caller,
        query,
        createInMemoryListing(lists, (list) => toListView(list, caller.userId)),
      );
    },

    async getList(_request, { list, userId }) {
      return json(200, toListView(list, userId));
    },

    async patchList(request, caller) {
      const { name, color } = parseRequestBody(request);
      rejectReplacementCharacters({ name }, caller.list);
      const updated = await updateList(table, caller, request.route.role, (list) => ({
        ...list,
        name: name ?? list.name,
        color: color === undefined ? list.color : (color ?? undefined),
      }));
      return json(200, toListView(updated, caller.userId));
    },

    async deleteList(request, caller) {
      if (parseRequestQuery(request).permanent) await deleteListPermanently(table, caller);
      else if (caller.list?.deletedAt) throw notFound('list');
      else await moveListToTrash(table, caller);
      return empty(202);
    },

    async restoreList(_request, caller) {
      return json(200, toListView(await restoreList(table, caller), caller.userId));
    },
  };
}

/** Lists `lists` with the latest deletion first. */
function createDeletedListListing(lists: DeletedList[]): Listing<DeletedList, DeletedList> {
  const getPosition = ({ deletedAt, id }: DeletedList): string => `${deletedAt}#${id}`;
  const sorted = lists.toSorted((a, b) => (getPosition(a) > getPosition(b) ? -1 : 1));
  return {
    name: 'deleted',
    loadPages: ({ after }) => [sorted.filter((list) => after === undefined || getPosition(list) < after)],
    getPosition,
    toItem: (list) => list,
  };
}
