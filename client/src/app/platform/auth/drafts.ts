import { Injectable, inject } from '@angular/core';
import * as v from 'valibot';
import { Session } from './session';

/** Stores unsaved input in sessionStorage, per tab and user, so that it survives a reload or a new sign-in. */
@Injectable({ providedIn: 'root' })
export class Drafts {
  private readonly prefix = `draft:${inject(Session).subject() ?? ''}:`;

  read<T>(name: string, schema: v.GenericSchema<unknown, T>): T | undefined {
    const stored = v.safeParse(v.pipe(v.string(), v.parseJson(), schema), sessionStorage.getItem(this.prefix + name));
    return stored.success ? stored.output : undefined;
  }

  listNames(namePrefix: string): string[] {
    const keys = Object.keys(sessionStorage).filter((key) => key.startsWith(this.prefix + namePrefix));
    return keys.map((key) => key.slice(this.prefix.length));
  }

  write(name: string, draft: object): void {
    sessionStorage.setItem(this.prefix + name, JSON.stringify(draft));
  }

  discard(name: string): void {
    sessionStorage.removeItem(this.prefix + name);
  }
}
