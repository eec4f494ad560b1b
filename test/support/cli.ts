import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { waitUntil } from './wait.ts';

const CLI = [process.execPath, resolve('bin/todo-stack.js')];

function spawnProcess([command, ...args], options = {}) {
  const child = spawn(command, args, options);
  const spawned = { child, stdout: '', stderr: '', ended: once(child, 'close') };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (spawned[name] += text));
  return spawned;
}

export async function runProcess(command, options = {}) {
  const spawned = spawnProcess(command, options);
  const [code] = await spawned.ended;
  return { code, stdout: spawned.stdout, stderr: spawned.stderr };
}

export const runCli = (...args) => runProcess([...CLI, ...args]);

export const toConfigFlags = (config) =>
  Object.entries(config).flatMap(([key, value]) => ['--config', `${key}=${JSON.stringify(value)}`]);

/** Starts `todo-stack dev` as a child process, and waits until it has written outputs.json. */
export async function startDev(dataDirectory, args = ['--no-client'], { command = CLI, ...options } = {}) {
  const outputsPath = join(dataDirectory, 'outputs.json');
  rmSync(outputsPath, { force: true });
  const dev = spawnProcess([...command, 'dev', '--data', dataDirectory, '--port', '0', ...args], options);
  const stop = (signal = 'SIGKILL') => {
    dev.child.kill(signal);
    return dev.ended;
  };
  try {
    await waitUntil(() => {
      if (!existsSync(outputsPath) && dev.child.exitCode === null) throw new Error('dev is not ready');
    }, 90_000);
    return Object.assign(dev, { stop, outputs: JSON.parse(readFileSync(outputsPath, 'utf8')) });
  } catch (error) {
    await stop();
    throw new Error(`dev did not start: ${dev.stderr}${dev.stdout}`, { cause: error });
  }
}
