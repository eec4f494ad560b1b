import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { runProcess } from '../support/cli.ts';

/** Each release that users may still run or have data from, oldest first. */
export const RELEASES = [
  'af18e2b4b646194a6923b405b20780aa427202fa',
  '17ec7e948a1c36797de681eb2f34437fefd52f91',
  'bc39f65831c9607463ec7b3772d0b2b781c92f8a',
].map((commit, index) => {
  const root = resolve('.build/releases', commit);
  const bundlesFile = join(root, '.bundles.json');
  return {
    name: commit.slice(0, 7),
    /** 1 is the first. Lists, repeats, sync and push came with 2; commands and preferences with 3. */
    number: index + 1,
    root,
    /** The release's own value for TODO_STACK_BUNDLES. With the inherited value, it would run today's handlers. */
    bundlesFile,
    command: ['env', `TODO_STACK_BUNDLES=${bundlesFile}`, process.execPath, join(root, 'bin/todo-stack.js')],
    import: (path) => import(join(root, path)),
    /** Extracts the release into `root`, installs its dependencies, and builds `bundlesFile`. */
    async checkOut() {
      await checkOutRelease(commit, root);
      await buildReleaseBundles(root, bundlesFile);
    },
  };
});

export const LATEST_RELEASE = RELEASES.at(-1);

/** Stored data must stay compatible with every release, and interfaces only with the latest release. */
export const describeLatestRelease = (title, suite) => describeReleases(title, suite, LATEST_RELEASE.number);

/** Runs `suite` for each release from `firstReleaseNumber` on. */
export function describeReleases(title, suite, firstReleaseNumber = 1) {
  for (const release of RELEASES.slice(firstReleaseNumber - 1)) {
    describe(`${title} ${release.name}`, function () {
      this.timeout(300_000);
      before(release.checkOut);
      suite(release);
    });
  }
}

async function checkOutRelease(commit, root) {
  const markerFile = join(root, '.ready');
  if (existsSync(markerFile)) return;
  rmSync(root, { recursive: true, force: true });
  mkdirSync(root, { recursive: true });
  const archive = join(root, 'source.tar');
  await runCommand(
    ['git', 'archive', '--output', archive, commit],
    '.',
    'In a shallow clone, run: git fetch --unshallow',
  );
  await runCommand(['tar', '-xf', archive], root);
  await runCommand(['npm', 'ci', '--include=dev', '--prefer-offline', '--no-audit', '--no-fund'], root);
  writeFileSync(markerFile, '');
}

/** Releases 1 and 2 have no bundling script, and ignore TODO_STACK_BUNDLES. */
async function buildReleaseBundles(root, bundlesFile) {
  if (existsSync(bundlesFile) || !existsSync(join(root, 'scripts/bundle.ts'))) return;
  writeFileSync(bundlesFile, await runCommand([process.execPath, 'scripts/bundle.ts'], root));
}

async function runCommand(command, cwd, errorHint = '') {
  const { code, stdout, stderr } = await runProcess(command, { cwd });
  if (code !== 0) throw new Error(`${command.join(' ')} failed. ${errorHint}\n${stderr}`);
  return stdout;
}
