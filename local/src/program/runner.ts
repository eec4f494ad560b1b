import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UserError } from '../lib/errors.ts';
import type { Project } from './project.ts';

/** The parameters that Pulumi's engine passes to the language host. */
export interface RunProgramOptions {
  project: Project;
  /** The directory of the project's Pulumi.yaml. */
  root: string;
  /** The program's working directory. */
  pwd: string;
  stack: string;
  config: Record<string, string>;
  preview: boolean;
  monitor: string;
  engine: string;
}

/** Runs a program through the SDK's own runner, as Pulumi's language host does. */
export async function runProgram(options: RunProgramOptions): Promise<{ code: number | null; output: string }> {
  const { project, root, pwd, stack, config, preview, monitor, engine } = options;
  const { typescript, tsconfig, nodeargs } = project.options;
  const runnerPath = resolveRunnerPath(project.directory);
  const flags = {
    monitor,
    engine,
    project: project.name,
    stack,
    organization: 'organization',
    'root-directory': root,
    pwd,
  };
  const child = spawn(
    process.execPath,
    [
      `--import=data:text/javascript,${encodeURIComponent(buildPreloadScript(runnerPath))}`,
      ...(nodeargs.match(/\S+/g) ?? []),
      runnerPath,
      ...Object.entries(flags).map(([flag, value]) => `--${flag}=${value}`),
      ...(preview ? ['--dry-run'] : []),
      pwd === project.directory ? project.entry : join(project.directory, project.entry),
    ],
    {
      cwd: pwd,
      env: {
        ...withoutCloudSettings(process.env),
        AWS_EC2_METADATA_DISABLED: 'true',
        NODE_COMPILE_CACHE: join(tmpdir(), 'node-compile-cache'),
        PULUMI_CONFIG: JSON.stringify(config),
        PULUMI_NODEJS_TYPESCRIPT: String(typescript),
        PULUMI_NODEJS_TSCONFIG_PATH: tsconfig,
        no_grpc_proxy: '127.0.0.1',
      },
    },
  );
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const [code] = await once(child, 'close');
  return { code, output };
}

function resolveRunnerPath(programDirectory: string): string {
  try {
    return createRequire(join(programDirectory, 'index.js')).resolve('@pulumi/pulumi/cmd/run');
  } catch {
    throw new UserError(`The Pulumi program in ${programDirectory} has no @pulumi/pulumi. Run npm install there.`);
  }
}

/**
 * Builds the script that is preloaded before the runner. It kills the program when stdin closes, which happens however
 * the runtime exits.
 *
 * It also restores Node's `Error.prepareStackTrace`. The SDK captures a stack trace for every property of every
 * resource, and source-mapping those takes a third of the startup time. Type stripping preserves line numbers, so the
 * program needs no source maps.
 */
function buildPreloadScript(runnerPath: string): string {
  return `
    process.stdin.on('end', () => process.kill(process.pid, 'SIGKILL')).resume().unref();
    const format = Error.prepareStackTrace;
    process.getBuiltinModule('node:module').createRequire(${JSON.stringify(runnerPath)})('source-map-support/register');
    Error.prepareStackTrace = format;`;
}

function withoutCloudSettings(environment: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(environment).filter(([name]) => !/^(AWS|PULUMI|OTEL)_/.test(name)));
}
