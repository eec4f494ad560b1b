import { globSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { getResourceKind } from '../../local/src/program/provider.ts';
import { runProcess } from '../support/cli.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { expectCommandSuccess, STATEFUL_KINDS } from './tools.ts';

/** Flags for `make up` and `make destroy`, for tests that do not need the preview. */
export const SKIP_PREVIEW_FLAGS = '--yes --skip-preview';

/**
 * Makes the CLI write the state once per command instead of after each resource. It is for commands with no preview,
 * because PULUMI_EXPERIMENTAL, which it requires, changes how a preview constrains the update.
 */
const SKIP_CHECKPOINTS_ENV = { PULUMI_EXPERIMENTAL: 'true', PULUMI_SKIP_CHECKPOINTS: 'true' };

export function replaceFileText(file, search, replacement) {
  const text = readFileSync(file, 'utf8');
  if (!text.includes(search)) throw new Error(`${file} does not contain ${search}`);
  writeFileSync(file, text.replace(search, replacement));
}

/**
 * Creates a driver for a stack with its own file backend. Commands run in `directory`, where the CLI modifies the
 * stack's settings file.
 */
export function createPulumiStack(name, sandboxEnv, directory = '') {
  const backendDirectory = createTemporaryDirectory();
  const backendEnv = {
    HOME: backendDirectory,
    PULUMI_BACKEND_URL: `file://${backendDirectory}`,
    PULUMI_CONFIG_PASSPHRASE: 'rehearsal',
  };
  const stack = {
    directory,
    /** The file of prebuilt bundles for the program. If it is undefined, the program builds them from its sources. */
    bundlesFile: process.env.TODO_STACK_BUNDLES,
    /** The accumulated stdout and stderr of all commands. */
    commandOutput: '',
    async run(...command) {
      const env = {
        ...sandboxEnv,
        ...backendEnv,
        ...(command.some((argument) => argument.includes('--skip-preview')) && SKIP_CHECKPOINTS_ENV),
        TODO_STACK_BUNDLES: stack.bundlesFile,
      };
      const result = await runProcess(command, { cwd: stack.directory, env });
      stack.commandOutput += result.stdout + result.stderr;
      return result;
    },
    runPulumi: (...args) => expectCommandSuccess(stack.run('pulumi', ...args, '--stack', name)),
    runMake: (target, args = '') => stack.run('make', '--silent', target, `STACK=${name}`, `ARGS=${args}`),
    up: (args = '') => expectCommandSuccess(stack.runMake('up', `${SKIP_PREVIEW_FLAGS} ${args}`)),
    getOutputs: async () => JSON.parse(await stack.runPulumi('stack', 'output', '--json')),
    getResources: async () => JSON.parse(await stack.runPulumi('stack', 'export')).deployment?.resources ?? [],
    /** Returns ids instead of URNs, because an alias changes a resource's URN but not its id. */
    async getStatefulResourceIds() {
      return (await stack.getResources())
        .filter(({ type }) => STATEFUL_KINDS.includes(getResourceKind(type)))
        .map(({ id }) => id);
    },
    /** Searches the backend's state, history and backup files, and the stack's settings file, for `text`. */
    findFilesContaining(text) {
      const files = globSync('.pulumi/**/*.{json,bak}', { cwd: backendDirectory }).map((file) =>
        join(backendDirectory, file),
      );
      files.push(join(stack.directory, `Pulumi.${name}.yaml`));
      return files.filter((file) => readFileSync(file, 'utf8').includes(text));
    },
  };
  return stack;
}
