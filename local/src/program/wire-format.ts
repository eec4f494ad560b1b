import { existsSync, readFileSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { type Archive, encodeFileContent, readArchive } from './archive.ts';
import type { Properties } from './provider.ts';

// Pulumi's wire format tags secrets, assets and archives with this key, whose value identifies the type.
const SIGNATURE_KEY = '4dabf18193072939515e22adb298388d';
const SECRET_SIGNATURE = '1b47061264138c4ac30d75fd1eb44270';
const ASSET_SIGNATURE = 'c44067f5952c0a294b673a41bacd8c17';

function isObject(value: unknown): value is Properties {
  return typeof value === 'object' && value !== null;
}

export function containsSecret(value: unknown): boolean {
  return isObject(value) && (value[SIGNATURE_KEY] === SECRET_SIGNATURE || Object.values(value).some(containsSecret));
}

/**
 * Decodes `properties` to plain data: a secret to its value, an asset to its text, and an archive to its files. An
 * unreadable archive decodes to its path or URI.
 */
export async function decodeProperties(properties: Properties, workingDirectory: string): Promise<Properties> {
  async function decodeValue(value: unknown): Promise<unknown> {
    if (Array.isArray(value)) return Promise.all(value.map(decodeValue));
    if (!isObject(value)) return value;
    switch (value[SIGNATURE_KEY]) {
      case undefined:
        return decodeProperties(value, workingDirectory);
      case SECRET_SIGNATURE:
        return decodeValue(value.value);
      case ASSET_SIGNATURE:
        return value.text ?? value.uri ?? readFileSync(resolve(workingDirectory, String(value.path)), 'utf8');
      default:
        return (await readArchiveFiles(value, workingDirectory)) ?? value.path ?? value.uri ?? '';
    }
  }
  const decoded: Properties = {};
  for (const [key, value] of Object.entries(properties)) if (value !== null) decoded[key] = await decodeValue(value);
  return decoded;
}

/** Returns undefined if any part of `archive` cannot be read locally. */
async function readArchiveFiles(archive: Properties, workingDirectory: string): Promise<Archive | undefined> {
  if (!isObject(archive.assets))
    return archive.path ? readArchive(resolve(workingDirectory, String(archive.path))) : undefined;
  const files: Archive = {};
  for (const [name, member] of Object.entries(archive.assets)) {
    if (!isObject(member) || member.uri) return undefined;
    const memberFiles =
      member[SIGNATURE_KEY] === ASSET_SIGNATURE
        ? {
            '': member.path
              ? encodeFileContent(readFileSync(resolve(workingDirectory, String(member.path))))
              : String(member.text),
          }
        : await readArchiveFiles(member, workingDirectory);
    if (!memberFiles) return undefined;
    for (const [path, content] of Object.entries(memberFiles)) files[posix.join(name, path)] = content;
  }
  return files;
}

/** Maps each file of `archive` to the path of the `.map` file next to its source on disk, if there is one. */
export function findSourceMaps(archive: unknown, workingDirectory: string): Record<string, string> {
  const assets = Object.entries(isObject(archive) && isObject(archive.assets) ? archive.assets : {});
  const candidates = assets.map(
    ([name, asset]) => [name, resolve(workingDirectory, `${Object(asset).path}.map`)] as const,
  );
  return Object.fromEntries(candidates.filter(([, path]) => existsSync(path)));
}
