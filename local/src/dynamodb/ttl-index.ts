import { randomUUID } from 'node:crypto';
import { getPrefixRange, type Store } from '../lib/store.ts';
import type { Item } from './engine.ts';
import type { TableSpec } from './tables.ts';

const EXPIRY_PREFIX = 'expiry/';

/** DynamoDB ignores a TTL that is more than five years old. */
const FIVE_YEARS_SECONDS = 5 * 365 * 86_400;

export function getItemExpiry({ ttl }: TableSpec, item: Item | undefined): number | undefined {
  const epochSeconds = Number(ttl?.enabled ? item?.[ttl.attributeName]?.N : undefined);
  return epochSeconds > Date.now() / 1000 - FIVE_YEARS_SECONDS && epochSeconds < 1e12
    ? Math.ceil(epochSeconds)
    : undefined;
}

/**
 * An index of item keys by expiry time, so that TTL needs no scan. An entry may be stale, so the caller checks the
 * item's current TTL.
 */
export class TtlIndex {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  add(table: string, key: Item, epochSeconds: number): Promise<void> {
    return this.#store.put(`${buildExpiryPrefix(epochSeconds)}/${randomUUID()}`, JSON.stringify({ table, key }));
  }

  /** Calls `onExpired` for each entry that is due, then deletes the entry. */
  async sweep(onExpired: (table: string, key: Item) => Promise<void>): Promise<void> {
    const range = {
      gte: EXPIRY_PREFIX,
      lt: getPrefixRange(buildExpiryPrefix(Math.floor(Date.now() / 1000))).lt,
      limit: 500,
    };
    for (const [entryKey, value] of await this.#store.iterator(range).all()) {
      const { table, key } = JSON.parse(value);
      await onExpired(table, key);
      await this.#store.del(entryKey);
    }
  }
}

function buildExpiryPrefix(epochSeconds: number): string {
  return EXPIRY_PREFIX + String(epochSeconds).padStart(12, '0');
}
