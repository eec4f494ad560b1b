import { mkdir } from 'node:fs/promises';
import { sep } from 'node:path';
import { UserError } from '../lib/errors.ts';
import { ROOT } from '../lib/root.ts';
import { type Recording, startMonitor } from './monitor.ts';
import { readProject } from './project.ts';
import { runProgram } from './runner.ts';
import { type Config, qualifyConfigKeys } from './stack-file.ts';

export interface RecordOptions {
  stack: string;
  config: Config;
  /** The working directory to use if the program's own directory is inside node_modules. */
  fallbackDirectory: string;
  /** The directory of the Pulumi project. Defaults to the built-in project. */
  root?: string;
  preview?: boolean;
}

export function getConfiguredRegion(config: Config): string {
  return String(config['aws:region'] ?? 'us-east-1');
}

/** Runs the Pulumi program as the CLI does, and returns the resources that it registers. */
export async function recordProgram({
  stack,
  config,
  fallbackDirectory,
  root = ROOT,
  preview = false,
}: RecordOptions): Promise<Recording> {
  const project = readProject(root);
  const pwd = project.directory.split(sep).includes('node_modules') ? fallbackDirectory : project.directory;
  const region = getConfiguredRegion(config);
  await mkdir(pwd, { recursive: true });
  const monitor = await startMonitor({ project: project.name, stack, region, workingDirectory: pwd, preview });
  try {
    const values = Object.entries({ ...qualifyConfigKeys(config), 'aws:region': region }).map(([key, value]) => [
      key,
      typeof value === 'string' ? value : JSON.stringify(value),
    ]);
    const addresses = { monitor: monitor.address, engine: monitor.address };
    const { code, output } = await runProgram({
      project,
      root,
      pwd,
      stack,
      config: Object.fromEntries(values),
      preview,
      ...addresses,
    });
    const { errors } = monitor.recording;
    if (code === 0 && errors.length === 0) return monitor.recording;
    // The SDK repeats an error, with this prefix, for each property that depended on the failed value.
    const causes = errors.map((error) => error.replace(/error serializing property "\w+": /g, ''));
    throw new UserError([...new Set(causes)].join('\n').trim() || output.trim() || 'The Pulumi program was stopped.');
  } finally {
    monitor.stop();
  }
}
