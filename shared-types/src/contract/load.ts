// `todo-stack load` writes items directly to the table. Their `writeId` tells the relay that they are not changes.

const LOAD_WRITE_PREFIX = 'load:';

/** `loadedAt` is in milliseconds since the epoch. */
export function formatLoadWriteId(loadedAt: number): string {
  return LOAD_WRITE_PREFIX + loadedAt;
}

/** Returns when the item was loaded, or undefined if another writer has written it since. */
export function parseLoadTime(item: { writeId?: string } | undefined): number | undefined {
  return item?.writeId?.startsWith(LOAD_WRITE_PREFIX)
    ? Number(item.writeId.slice(LOAD_WRITE_PREFIX.length))
    : undefined;
}
