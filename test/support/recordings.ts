import { hash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { recordProgram } from '../../local/src/program/record.ts';

const temporaryRoot = mkdtempSync(join(tmpdir(), 'todo-stack-test-'));
process.on('exit', () => rmSync(temporaryRoot, { recursive: true, force: true }));

/** The directory is removed when the process exits. */
export function createTemporaryDirectory(): string {
  return mkdtempSync(join(temporaryRoot, 'data-'));
}

/** `make` sets TEST_RECORDINGS to an empty directory, through which mocha's workers share recordings. */
const cacheDirectory = process.env.TEST_RECORDINGS ?? createTemporaryDirectory();

/**
 * Records the program of an earlier `release`, with its own bundles. The program inherits `process.env`, so no other
 * recording may start in this process until this one ends.
 */
async function recordReleaseProgram({ root, bundlesFile }, options) {
  const currentBundlesFile = process.env.TODO_STACK_BUNDLES ?? '';
  process.env.TODO_STACK_BUNDLES = bundlesFile;
  try {
    return await recordProgram({ ...options, root });
  } finally {
    process.env.TODO_STACK_BUNDLES = currentBundlesFile;
  }
}

/**
 * Records the Pulumi program once for each configuration, and returns a copy of the cached recording. `release` selects
 * an earlier release's program instead of today's.
 */
export async function getRecording({ stack = 'dev', config = {}, preview = false, release = undefined }) {
  const cacheKey = JSON.stringify([stack, config, preview, release?.name]);
  const file = join(cacheDirectory, `${hash('sha256', cacheKey)}.json`);
  mkdirSync(cacheDirectory, { recursive: true });
  // mkdir is atomic, so one worker acquires the lock and runs the program while the others wait.
  const lockDirectory = `${file}.claim`;
  while (!existsSync(file) && !mkdirSync(lockDirectory, { recursive: true })) await sleep(100);
  try {
    if (!existsSync(file)) {
      const options = { stack, config, preview, fallbackDirectory: createTemporaryDirectory() };
      const recording = await (release ? recordReleaseProgram(release, options) : recordProgram(options));
      writeFileSync(join(lockDirectory, 'draft'), JSON.stringify(recording));
      renameSync(join(lockDirectory, 'draft'), file);
    }
  } finally {
    rmSync(lockDirectory, { recursive: true, force: true });
  }
  return JSON.parse(readFileSync(file, 'utf8'));
}

export function getRecordedResource(recording, kind, logicalName) {
  const resource = recording.resources.find(
    (candidate) => candidate.kind === kind && candidate.logicalName === logicalName,
  );
  if (!resource) throw new Error(`The program has no ${kind} named ${logicalName}`);
  return resource;
}
