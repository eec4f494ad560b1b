import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { UserError } from '../lib/errors.ts';
import { ROOT } from '../lib/root.ts';
import { readProject, readYaml } from './project.ts';

/** Values by their full key, like `todo-stack:auth`. */
export type Config = Record<string, unknown>;

export const DEFAULT_STACK = 'dev';

const StackFile = v.nullable(v.object({ config: v.nullish(v.record(v.string(), v.unknown())) }));

/** Prefixes `namespace` to each key that has no namespace. */
export function qualifyConfigKeys(config: Config, namespace = 'todo-stack'): Config {
  return Object.fromEntries(
    Object.entries(config).map(([key, value]) => [key.includes(':') ? key : `${namespace}:${key}`, value]),
  );
}

/**
 * Merges the project's defaults, the stack's file and `overrides`, in increasing precedence. The stack's file is read
 * from the working directory, or else from `root`.
 */
export function readStackConfig(stack: string, overrides: Config = {}, root: string = ROOT): Config {
  const project = readProject(root);
  const name = `Pulumi.${stack}.yaml`;
  const file = [name, join(root, name)].find((path) => existsSync(path));
  // Pulumi creates a stack's file only when a key is set, so a new project has none.
  if (!file && stack !== DEFAULT_STACK) {
    throw new UserError(`There is no ${name}. Create it, or choose another stack with --stack.`);
  }
  const configLayers = [project.config, (file && readYaml(file, StackFile)?.config) || {}];
  const config: Config = Object.assign(
    {},
    ...configLayers.map((layer) => qualifyConfigKeys(layer, project.name)),
    qualifyConfigKeys(overrides),
  );
  for (const [key, value] of Object.entries(config)) {
    const isProgramKey = ['todo-stack', project.name].some((namespace) => key.startsWith(`${namespace}:`));
    if (isProgramKey && JSON.stringify(value)?.includes('{"secure":')) {
      throw new UserError(
        `${key} holds a secret that only the Pulumi CLI can decrypt. Give a local value with --config.`,
      );
    }
  }
  return config;
}
