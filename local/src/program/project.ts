import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import * as v from 'valibot';
import { parse } from 'yaml';
import { getErrorMessage, UserError } from '../lib/errors.ts';
import { ROOT } from '../lib/root.ts';

const NODEJS_REQUIRED_MESSAGE = 'must be nodejs. To run the built-in program in this directory, add --built-in';

const Options = v.object({
  typescript: v.optional(v.boolean(), true),
  tsconfig: v.optional(v.string()),
  nodeargs: v.optional(v.string(), ''),
});

const ProjectFile = v.object({
  name: v.string(),
  main: v.optional(v.string(), '.'),
  runtime: v.pipe(
    v.unknown(),
    v.transform((runtime) => (typeof runtime === 'string' ? { name: runtime } : runtime)),
    v.object({ name: v.literal('nodejs', NODEJS_REQUIRED_MESSAGE), options: v.optional(Options, {}) }),
  ),
  config: v.nullish(v.record(v.string(), v.unknown()), {}),
});

export interface Project {
  name: string;
  /** The program's working directory. */
  directory: string;
  /** The entry file in `directory`, or `.` for the file that package.json names. */
  entry: string;
  options: v.InferOutput<typeof Options>;
  /** Defaults for every stack. */
  config: Record<string, unknown>;
}

/** Returns the working directory if it contains a Pulumi project other than a todo-stack checkout, or else `ROOT`. */
export function findProjectRoot(): string {
  return existsSync('Pulumi.yaml') && !existsSync('bin/todo-stack.js') ? process.cwd() : ROOT;
}

/** Reads Pulumi.yaml as the CLI does. */
export function readProject(root: string): Project {
  const { name, main, runtime, config } = readYaml(join(root, 'Pulumi.yaml'), ProjectFile);
  const path = join(root, main);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new UserError(`Pulumi.yaml names ${main} as its main, and there is no ${path}.`);
  const [directory, entry] = stats.isDirectory() ? [path, '.'] : [dirname(path), basename(path)];
  const defaults = Object.entries(config).map(([key, declaration]) => [key, getConfigDefault(declaration)]);
  return {
    name,
    directory,
    entry,
    options: runtime.options,
    config: Object.fromEntries(defaults.filter(([, value]) => value !== undefined)),
  };
}

function getConfigDefault(declaration: unknown): unknown {
  if (!(declaration instanceof Object) || Array.isArray(declaration)) return declaration;
  return 'value' in declaration ? declaration.value : 'default' in declaration ? declaration.default : undefined;
}

export function readYaml<S extends v.GenericSchema>(file: string, schema: S): v.InferOutput<S> {
  try {
    return v.parse(schema, parse(readFileSync(file, 'utf8'), { prettyErrors: false }));
  } catch (error) {
    const key = v.isValiError(error) ? v.getDotPath(error.issues[0]) : null;
    throw new UserError(`Cannot read ${file}: ${key ? `${key}: ` : ''}${getErrorMessage(error)}`);
  }
}
