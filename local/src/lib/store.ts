import { join } from 'node:path';
import { ClassicLevel } from 'classic-level';
import { getErrorCode, UserError } from './errors.ts';

export type Store = ClassicLevel<string, string>;

/**
 * Opens the runtime's LevelDB database. Its lock, which the OS releases when the process dies, also serves as the lock
 * on `dataDirectory`.
 */
export async function openStore(dataDirectory: string): Promise<Store> {
  const store = new ClassicLevel<string, string>(join(dataDirectory, 'runtime'));
  await store.open().catch((error: Error) => {
    if (getErrorCode(error.cause) !== 'LEVEL_LOCKED') throw error;
    throw new UserError(
      `The data directory ${dataDirectory} is in use by another todo-stack. Stop that, or choose another with --data.`,
    );
  });
  return store;
}

/** Returns the range of keys that start with `prefix`. */
export function getPrefixRange(prefix: string): { gte: string; lt: string } {
  return { gte: prefix, lt: `${prefix}\u{10ffff}` };
}
