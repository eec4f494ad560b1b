import { randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import * as pulumi from '@pulumi/pulumi';
import { type BundleFiles, buildFunctionBundles } from '@todo-stack/handlers/bundler';
import { FUNCTION_NAMES, type FunctionName } from '@todo-stack/shared-types';

let bundles: Promise<Map<string, BundleFiles>> | undefined;

/**
 * Rebuilds the bundles on every run, so stale code cannot be deployed. If TODO_STACK_BUNDLES names a file from
 * `scripts/bundle.ts`, reads that file instead, which speeds up repeated runs on the same source.
 */
async function loadBundles(): Promise<Map<string, BundleFiles>> {
  const file = process.env.TODO_STACK_BUNDLES;
  return file
    ? new Map(JSON.parse(await readFile(file, 'utf8')))
    : buildFunctionBundles(FUNCTION_NAMES, { maps: true });
}

/** Returns the bundle of the built-in function `name`. */
export async function getBundleFiles(name: FunctionName): Promise<BundleFiles> {
  bundles ??= loadBundles().catch((error: unknown) => {
    throw new pulumi.RunError(`The functions cannot be bundled. ${error instanceof Error ? error.message : error}`);
  });
  const files = (await bundles).get(name);
  if (!files) throw new Error(`The bundler produced no files for the function ${name}`);
  return files;
}

/**
 * Writes `files` to disk and returns an archive, which Pulumi compares by content. File assets are used because a
 * string asset's text would be copied into the stack's state. Paths are absolute because the engine's working directory
 * may differ from the program's.
 */
export async function createCodeArchive(
  logicalName: string,
  files: Promise<BundleFiles>,
): Promise<pulumi.asset.Archive> {
  const outputDirectory = resolve('.build', pulumi.getStack(), logicalName);
  const assets: pulumi.asset.AssetMap = {};
  for (const [name, text] of Object.entries(await files)) {
    await mkdir(outputDirectory, { recursive: true });
    // Another run of the same stack may be reading the file, so it is replaced atomically.
    const temporaryFile = join(outputDirectory, randomUUID());
    await writeFile(temporaryFile, text);
    await rename(temporaryFile, join(outputDirectory, name));
    // Source maps stay on disk, for decoding stack traces. In the archive they would slow each cold start.
    if (!name.endsWith('.map')) assets[name] = new pulumi.asset.FileAsset(join(outputDirectory, name));
  }
  return new pulumi.asset.AssetArchive(assets);
}
