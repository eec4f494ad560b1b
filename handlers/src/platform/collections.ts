export function splitIntoChunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}

/** Like `Promise.all`, but waits for every task to settle before it throws: Lambda freezes unfinished tasks. */
export async function awaitAll<T>(tasks: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(tasks);
  return Promise.all(tasks);
}

/** A map that evicts its least recently written entry when it is full. */
export class BoundedMap<K, V> extends Map<K, V> {
  readonly #capacity: number;

  constructor(capacity: number) {
    super();
    this.#capacity = capacity;
  }

  override set(key: K, value: V): this {
    this.delete(key);
    const oldest = this.size >= this.#capacity ? this.keys().next() : undefined;
    if (oldest && !oldest.done) this.delete(oldest.value);
    return super.set(key, value);
  }
}

/** Batches the items that are added under one key in one turn of the event loop into one call of `handle`. */
export function createKeyedBatcher<Item>(
  handle: (key: string, items: Item[]) => Promise<void>,
): (key: string, item: Item) => Promise<void> {
  const groups = new Map<string, { items: Item[]; handled: Promise<void> }>();
  async function flushGroup(key: string, items: Item[]): Promise<void> {
    await new Promise((resolve) => setImmediate(resolve));
    groups.delete(key);
    await handle(key, items);
  }
  return (key, item) => {
    const items = groups.get(key)?.items ?? [];
    const handled = groups.get(key)?.handled ?? flushGroup(key, items);
    items.push(item);
    groups.set(key, { items, handled });
    return handled;
  };
}
