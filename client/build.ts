import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { link, mkdir, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';

const ROOT = import.meta.dirname;
const DIST = join(ROOT, 'dist');
const STATE_DIRECTORY = join(ROOT, '.build');
const BUILD_STAMP = join(STATE_DIRECTORY, 'built');
const LOCK_FILE = join(STATE_DIRECTORY, 'lock');
// Inside node_modules, so that deleting that directory also deletes the stamp.
const INSTALL_STAMP = join(ROOT, 'node_modules', '.installed');

const INSTALL_INPUTS = ['package.json', 'package-lock.json'];
const BUILD_INPUTS = [...INSTALL_INPUTS, 'angular.json', 'tsconfig.json', 'src', 'worker', 'public'];
const CONTRACT_INPUTS = ['../shared-types/package.json', '../shared-types/src', '../sdk/src'];

/**
 * Resolves to the directory that holds the app's index.html. Builds the app first if its inputs have changed.
 *
 * @param onBuild Called once before any slow work, and not at all when the build is current.
 */
export async function ensureClientBuilt(onBuild?: () => void): Promise<string> {
  // The packed package ships the built app without its sources.
  if (!existsSync(join(ROOT, 'src'))) return DIST;
  const inputHash = await hashInputs([...BUILD_INPUTS, ...CONTRACT_INPUTS]);
  if (await isBuilt(inputHash)) return DIST;
  onBuild?.();
  await acquireLock();
  try {
    // The previous lock holder may have built the same inputs.
    if (!(await isBuilt(inputHash))) await buildClient(inputHash);
  } finally {
    await rm(LOCK_FILE, { force: true });
  }
  return DIST;
}

async function isBuilt(inputHash: string): Promise<boolean> {
  return existsSync(join(DIST, 'index.html')) && (await readOptionalFile(BUILD_STAMP)) === inputHash;
}

async function buildClient(inputHash: string): Promise<void> {
  await rm(BUILD_STAMP, { force: true });
  const dependencyHash = await hashInputs(INSTALL_INPUTS);
  if ((await readOptionalFile(INSTALL_STAMP)) !== dependencyHash) {
    await runCommand('npm', ['ci', '--include=dev']);
    await writeFile(INSTALL_STAMP, dependencyHash);
  }
  await runCommand(process.execPath, [join('node_modules', '@angular', 'cli', 'bin', 'ng.js'), 'build']);
  await runCommand(process.execPath, [join('node_modules', 'typescript', 'bin', 'tsc'), '--project', 'worker']);
  await runCommand(process.execPath, [join('worker', 'bundle.ts')]);
  await writeFile(BUILD_STAMP, inputHash);
}

async function hashInputs(inputs: string[]): Promise<string> {
  const hash = createHash('sha256');
  for (const input of inputs) {
    for (const file of await listFiles(join(ROOT, input))) {
      hash.update(`\0${relative(ROOT, file)}\0`).update(await readFile(file));
    }
  }
  return hash.digest('hex');
}

async function listFiles(path: string): Promise<string[]> {
  if (!existsSync(path)) return [];
  if ((await stat(path)).isFile()) return [path];
  const entries = await readdir(path, { recursive: true, withFileTypes: true });
  return entries.flatMap((entry) => (entry.isFile() ? [join(entry.parentPath, entry.name)] : [])).sort();
}

async function readOptionalFile(file: string): Promise<string | undefined> {
  return readFile(file, 'utf8').catch(() => undefined);
}

/** Waits until no running process holds the lock, and acquires it. */
async function acquireLock(): Promise<void> {
  await mkdir(STATE_DIRECTORY, { recursive: true });
  // Hard-linking a complete file is atomic, so the lock file never exists without its owner's process id.
  const pidFile = `${LOCK_FILE}.${crypto.randomUUID()}`;
  await writeFile(pidFile, String(process.pid));
  try {
    while (!(await tryLinkLock(pidFile))) {
      const ownerPid = await readOptionalFile(LOCK_FILE);
      if (ownerPid !== undefined && !isProcessAlive(Number(ownerPid))) await rm(LOCK_FILE, { force: true });
      else await delay(200);
    }
  } finally {
    await rm(pidFile);
  }
}

async function tryLinkLock(pidFile: string): Promise<boolean> {
  try {
    await link(pidFile, LOCK_FILE);
    return true;
  } catch (error) {
    if (getErrorCode(error) === 'EEXIST') return false;
    throw error;
  }
}

function isProcessAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return getErrorCode(error) === 'EPERM';
  }
}

function getErrorCode(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}

/** Runs `command` silently, and kills it if this process exits. On failure, throws an error with its output. */
async function runCommand(command: string, args: string[]): Promise<void> {
  const env = { ...process.env, NG_CLI_ANALYTICS: 'false', NO_COLOR: '1' };
  const child = spawn(command, args, { cwd: ROOT, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const output: Buffer[] = [];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk: Buffer) => output.push(chunk));
  // After SIGTERM, npm keeps running for most of a minute and conflicts with the next build.
  const killChild = (): void => void child.kill('SIGKILL');
  const handleSignal = (signal: NodeJS.Signals): void => {
    killChild();
    // Adding a listener disabled the signal's default action, which is to terminate the process.
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };
  process.once('exit', killChild).once('SIGINT', handleSignal).once('SIGTERM', handleSignal);
  try {
    const exitCode = await new Promise<number | null>((resolve, reject) =>
      child.on('close', resolve).on('error', reject),
    );
    if (exitCode !== 0) throw new Error(`The app could not be built:\n${Buffer.concat(output).toString().trim()}`);
  } finally {
    process.off('exit', killChild).off('SIGINT', handleSignal).off('SIGTERM', handleSignal);
  }
}

if (import.meta.main) {
  // Not awaited: a module with a top-level await cannot be loaded by require().
  ensureClientBuilt().catch((error: unknown) => {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 1;
  });
}
