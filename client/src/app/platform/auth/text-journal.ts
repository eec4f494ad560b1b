import { Injectable, inject } from '@angular/core';
import * as v from 'valibot';
import { Session } from './session';

/** The journal's copy of one input's text. */
export interface JournalEntry {
  write(value: object): void;
  /** Removes the copy once `stored` resolves, unless it has been written again by then. */
  removeAfter(stored: Promise<unknown>): void;
}

/**
 * A write-ahead log of the text that is being typed. It is in localStorage, which is synchronous and outlives the tab. A
 * tab holds a Web Lock for each of its entries, so an entry without a lock was left by a tab that has closed or crashed.
 */
@Injectable({ providedIn: 'root' })
export class TextJournal {
  private readonly prefix = `typed:${inject(Session).subject() ?? ''}:`;

  createEntry(): JournalEntry {
    const key = this.prefix + crypto.randomUUID();
    let lock: PromiseWithResolvers<void> | undefined;
    let writeCount = 0;
    return {
      write(value) {
        writeCount++;
        if (!lock) {
          lock = Promise.withResolvers();
          const { promise } = lock;
          void navigator.locks.request(key, () => promise);
        }
        try {
          localStorage.setItem(key, JSON.stringify(value));
        } catch {
          // The storage is full. The text is still saved after a pause.
        }
      },
      async removeAfter(stored) {
        const expectedCount = writeCount;
        await stored;
        if (writeCount !== expectedCount) return;
        localStorage.removeItem(key);
        lock?.resolve();
        lock = undefined;
      },
    };
  }

  /** Passes each existing entry to `store` once its tab is gone, and then removes it. */
  recover<Value>(schema: v.GenericSchema<unknown, Value>, store: (value: Value) => Promise<unknown>): void {
    for (const key of this.listKeys()) {
      void navigator.locks.request(key, async () => {
        const parsed = v.safeParse(v.pipe(v.string(), v.parseJson(), schema), localStorage.getItem(key));
        if (parsed.success) await store(parsed.output);
        localStorage.removeItem(key);
      });
    }
  }

  clear(): void {
    for (const key of this.listKeys()) localStorage.removeItem(key);
  }

  private listKeys(): string[] {
    return Object.keys(localStorage).filter((key) => key.startsWith(this.prefix));
  }
}
