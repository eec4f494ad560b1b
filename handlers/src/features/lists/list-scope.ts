import { canAccessAllLists, type List } from '@todo-stack/shared-types';
import type { Caller } from '../../access/authorize-request.ts';
import { findMember, toActiveList } from '../../access/membership.ts';
import { getListKey, type StoredList } from '../../platform/items/lists.ts';
import { type ListPartition, partitions } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { toListView } from './list-view.ts';
import { readUserLists } from './pointers.ts';

/** The lists that one request covers: all of its caller's, or the one that a key or `?list=` names. */
export class ListScope {
  /** Identifies the scope in sync tokens and cursors, which are valid only for the scope that issued them. */
  readonly name: string;
  readonly coversAllLists: boolean;
  readonly #table: Table;
  readonly #caller: Caller;
  #lists: Promise<StoredList[]> | undefined;

  constructor(table: Table, caller: Caller) {
    this.#table = table;
    this.#caller = caller;
    this.coversAllLists = canAccessAllLists(caller.credential) && !caller.list;
    this.name = this.coversAllLists ? 'all' : caller.partition.id;
  }

  /** Whether `listId` (undefined for the personal list) is in scope. Does not check membership. */
  covers(listId: string | undefined): boolean {
    return this.coversAllLists || listId === this.#caller.partition.listId;
  }

  async readListViews(): Promise<List[]> {
    return (await this.readStoredLists()).map((list) => toListView(list, this.#caller.userId));
  }

  /** Returns the partitions in scope: the personal list first, and then shared lists in id order. */
  async readPartitions(): Promise<ListPartition[]> {
    if (!this.coversAllLists) return [this.#caller.partition];
    return [this.#caller.partition, ...(await this.readStoredLists()).map(({ id }) => partitions.list(id))];
  }

  /**
   * Returns the caller's current partition, and those of the `listIds` in which the caller is a member, keyed by list
   * id. Reads only those lists, however many others the caller has.
   */
  async readAuthorizedPartitions(
    listIds: readonly (string | undefined)[],
  ): Promise<Map<string | undefined, ListPartition>> {
    const { partition: ownPartition, userId } = this.#caller;
    const otherListKeys = [...new Set(listIds)].flatMap((id) =>
      id && id !== ownPartition.listId ? getListKey(id) : [],
    );
    const lists = (await this.#table.getMany(otherListKeys)).map(toActiveList);
    const allowed = lists.flatMap((list) => (list && findMember(list, userId) ? partitions.list(list.id) : []));
    return new Map([ownPartition, ...allowed].map((partition) => [partition.listId, partition]));
  }

  /** Returns the shared lists in scope, in id order. */
  readStoredLists(): Promise<StoredList[]> {
    const { list, userId } = this.#caller;
    this.#lists ??= this.coversAllLists
      ? readUserLists(this.#table, userId).then((lists) => lists.sort((a, b) => (a.id < b.id ? -1 : 1)))
      : Promise.resolve(list ? [list] : []);
    return this.#lists;
  }
}
