import { appendFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { expect } from 'chai';

// What the tests have used of the stack, which test/coverage checks. `make test` empties the directory when it starts.

const DIRECTORY = '.build/test';
const loggedLines = new Set();

/** `kind` is `grants`, `routes` or `functions`. A process writes each value once. */
export function logUsage(kind, value) {
  const line = JSON.stringify(value);
  if (loggedLines.has(kind + line)) return;
  loggedLines.add(kind + line);
  mkdirSync(DIRECTORY, { recursive: true });
  appendFileSync(`${DIRECTORY}/used-${kind}.jsonl`, `${line}\n`);
}

export function readUsage(kind) {
  const path = `${DIRECTORY}/used-${kind}.jsonl`;
  expect(existsSync(path), 'run `make test` first').to.equal(true);
  return readFileSync(path, 'utf8').trim().split('\n').map(JSON.parse);
}
