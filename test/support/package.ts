import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { runProcess } from './cli.ts';

export const readManifest = (directory) => JSON.parse(readFileSync(join(directory, 'package.json'), 'utf8'));

/** The process's environment, with this checkout's node_modules removed from PATH. */
export const userEnv = {
  ...process.env,
  PATH: process.env.PATH.split(':')
    .filter((path) => !path.includes('node_modules'))
    .join(':'),
};

export async function runOrFail(cwd, ...command) {
  const result = await runProcess(command, { cwd, env: userEnv });
  expect(result.code, result.stdout + result.stderr).to.equal(0);
  return result.stdout;
}

/** Packs the project, and installs the tarball in `directory` as the example's dependency. */
export async function installPackage(directory) {
  cpSync('example/package.json', join(directory, 'package.json'));
  // PACKAGE may name another source, such as a git URL.
  if (!process.env.PACKAGE) await runOrFail('.', 'npm', 'pack', '--pack-destination', directory);
  const source = process.env.PACKAGE ?? `./${readdirSync(directory).find((name) => name.endsWith('.tgz'))}`;
  // Install the oldest allowed peer dependencies. The other suites run on the newest.
  const peers = Object.entries(readManifest('.').peerDependencies).map(([name, range]) => `${name}@${range.slice(1)}`);
  await runOrFail(directory, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source, ...peers);
}
