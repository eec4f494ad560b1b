import { parseSearch, type Search } from '@todo-stack/shared-types/search';
import type { Caller, Handlers } from '../../access/authorize-request.ts';
import { invalid } from '../../platform/api-error.ts';
import { buildListReply } from '../../platform/http/paging.ts';
import { parseRequestQuery } from '../../platform/http/request.ts';
import type { Table } from '../../platform/table/table.ts';
import { createSearchListing } from './listing.ts';
import { readUserSettings } from './settings.ts';

export function createSearchRoutes(table: Table): Handlers<'search'> {
  return {
    async search(request, caller) {
      const { q = '', ...page } = parseRequestQuery(request);
      return buildListReply(
        request,
        caller,
        page,
        createSearchListing(table, caller, await resolveSearch(table, caller, q)),
      );
    },
  };
}

/** Parses `q` with the caller's settings. Throws a validation error if `q` is malformed. */
export async function resolveSearch(table: Table, { userId, profile }: Caller, q: string): Promise<Search> {
  const settings = /(due|deadline|completed|created):/i.test(q) ? await readUserSettings(table, userId) : profile;
  const { search, problem } = parseSearch(q, { ...settings, now: Date.now() });
  if (problem) throw invalid({ q: problem.message });
  return search;
}
