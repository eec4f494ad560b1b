import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deriveSubject, type User } from './tokens.ts';

// A command that issues a token offline cannot open the store, whose lock a running stack holds. So it registers the
// token's user in a file, which the pool imports.

const DIRECTORY = 'invited';
const EXTENSION = '.json';

/** Adds `user` to the pool of `dataDirectory`, whether or not its stack is running. */
export function registerUser(dataDirectory: string, user: User): void {
  const directory = join(dataDirectory, DIRECTORY);
  mkdirSync(directory, { recursive: true });
  const temporaryFile = join(directory, randomUUID());
  writeFileSync(temporaryFile, JSON.stringify(user));
  renameSync(temporaryFile, join(directory, `${deriveSubject(user.name)}${user.admin ? '.admin' : ''}${EXTENSION}`));
}

/** Returns the registered users, and deletes their files. */
export function takeRegistrations(dataDirectory: string): User[] {
  const directory = join(dataDirectory, DIRECTORY);
  const names = existsSync(directory) ? readdirSync(directory).filter((name) => name.endsWith(EXTENSION)) : [];
  return names.map((name) => {
    const user: User = JSON.parse(readFileSync(join(directory, name), 'utf8'));
    rmSync(join(directory, name));
    return user;
  });
}

/** 0.1.0 wrote an empty file that is named by the subject. It lacks the name, so it only permits a first sign-in. */
export function hasLegacyRegistration(dataDirectory: string, name: string): boolean {
  return existsSync(join(dataDirectory, DIRECTORY, deriveSubject(name)));
}

export function removeLegacyRegistration(dataDirectory: string, name: string): void {
  rmSync(join(dataDirectory, DIRECTORY, deriveSubject(name)), { force: true });
}
