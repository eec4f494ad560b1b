import { isUtf8 } from 'node:buffer';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Uint8ArrayReader, ZipReader } from '@zip.js/zip.js/lib/zip-core-custom.js';
import * as v from 'valibot';

const MAX_BYTES = 250 * 2 ** 20;

/** An archive's file contents by relative path. A file that is not valid UTF-8 is encoded in base64. */
export const Archive = v.pipe(
  v.record(
    v.pipe(
      v.string(),
      v.check((path) => !path.split(/[\\/]/).includes('..'), 'A file lies outside the archive'),
    ),
    v.union([v.string(), v.object({ base64: v.string() })]),
    'Give an AssetArchive, or a FileArchive of a directory or a zip file that exists. Nothing is fetched',
  ),
  v.check(
    (files) => Object.values(files).reduce((sum, content) => sum + getContentSize(content), 0) <= MAX_BYTES,
    "It is over Lambda's 250 MB. Bundle the function, or leave out the packages that it does not use",
  ),
);
export type Archive = Record<string, string | { base64: string }>;

function getContentSize(content: Archive[string]): number {
  return typeof content === 'string' ? Buffer.byteLength(content) : Buffer.byteLength(content.base64, 'base64');
}

export function encodeFileContent(bytes: Buffer): Archive[string] {
  return isUtf8(bytes) ? bytes.toString() : { base64: bytes.toString('base64') };
}

export function decodeFileContent(content: Archive[string]): Buffer {
  return typeof content === 'string' ? Buffer.from(content) : Buffer.from(content.base64, 'base64');
}

/** Reads the files of a `FileArchive`. Returns undefined unless `path` is a directory or a zip file. */
export async function readArchive(path: string): Promise<Archive | undefined> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) {
    const names = readdirSync(path, { recursive: true, encoding: 'utf8' });
    const files = names.filter((name) => statSync(join(path, name), { throwIfNoEntry: false })?.isFile());
    return Object.fromEntries(files.map((name) => [name, encodeFileContent(readFileSync(join(path, name)))]));
  }
  if (!stats || !path.endsWith('.zip')) return undefined;
  const files: Archive = {};
  for (const entry of await new ZipReader(new Uint8ArrayReader(readFileSync(path)), {
    useWebWorkers: false,
  }).getEntries()) {
    if (!entry.directory) files[entry.filename] = encodeFileContent(Buffer.from(await entry.arrayBuffer()));
  }
  return files;
}
