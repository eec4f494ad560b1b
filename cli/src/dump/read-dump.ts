import { BlobReader, type FileEntry, ZipReader } from '@zip.js/zip.js/lib/zip-core-custom.js';
import * as v from 'valibot';
import { UserError } from '../../../local/src/lib/errors.ts';
import { sanitizeForTerminal } from '../../../local/src/lib/terminal-text.ts';
import {
  DUMP_FORMAT_VERSION,
  MANIFEST_ENTRY,
  Manifest,
  PoolUser,
  parseItems,
  TABLE_KEYS,
  type TableKey,
  USERS_ENTRY,
} from './format.ts';

/** A page of a scan has 1 MB, and at most 9 times that as DynamoDB JSON. An import's rows have less. */
const MAX_ENTRY_BYTES = 32 * 2 ** 20;

export interface Dump {
  manifest: Manifest;
  users: PoolUser[];
  /** Each holds one page of items. */
  pages: { tableKey: TableKey; readText(): Promise<string> }[];
  objects: { bucketKey: string; key: string; readBytes(): Promise<Uint8Array> }[];
}

/** Reads every entry once, and throws a `UserError` unless `blob` is a whole dump in a format that this release knows. */
export async function openDump(blob: Blob, onItemsChecked: (count: number) => void): Promise<Dump> {
  const reader = new ZipReader(new BlobReader(blob), { useWebWorkers: false, checkSignature: true });
  const allEntries = await reader.getEntries().catch(() => {
    throw new UserError('The file is not a dump, or is truncated.');
  });
  const entries = allEntries.filter((entry) => !entry.directory);
  async function readJson<Schema extends v.GenericSchema>(
    name: string,
    schema: Schema,
  ): Promise<v.InferOutput<Schema>> {
    const entry = entries.find(({ filename }) => filename === name);
    if (!entry) throw new UserError(`The file is not a dump: it has no ${name}.`);
    return checkEntry(entry, async () => v.parse(schema, JSON.parse(await readText(entry))));
  }
  const { format } = await readJson(MANIFEST_ENTRY, v.pick(Manifest, ['kind', 'format']));
  if (format > DUMP_FORMAT_VERSION)
    throw new UserError(
      `The dump has format ${format}, and this release reads up to ${DUMP_FORMAT_VERSION}. Upgrade todo-stack.`,
    );
  const dump: Dump = {
    manifest: await readJson(MANIFEST_ENTRY, Manifest),
    users: await readJson(USERS_ENTRY, v.array(PoolUser)),
    pages: [],
    objects: [],
  };
  const itemCounts = { table: 0, archive: 0 };
  for (const entry of entries) {
    const [directory, bucketKey = '', encodedKey = ''] = entry.filename.split('/');
    const tableKey = TABLE_KEYS.find((key) => key === directory);
    if (tableKey) {
      itemCounts[tableKey] += (await checkEntry(entry, async () => parseItems(await readText(entry)))).length;
      dump.pages.push({ tableKey, readText: () => readText(entry) });
      onItemsChecked(itemCounts.table + itemCounts.archive);
    } else if (directory === 'objects') {
      const key = await checkEntry(entry, () => readBytes(entry).then(() => decodeURIComponent(encodedKey)));
      dump.objects.push({ bucketKey, key, readBytes: () => readBytes(entry) });
    }
  }
  const { manifest } = dump;
  if (
    TABLE_KEYS.some((key) => itemCounts[key] !== manifest.itemCounts[key]) ||
    dump.objects.length !== manifest.objectCount
  )
    throw new UserError(`The dump is incomplete: its entries do not match the counts in ${MANIFEST_ENTRY}.`);
  return dump;
}

/** The parsers' own messages are dropped, since they quote users' text. */
function checkEntry<Result>({ filename }: FileEntry, read: () => Promise<Result>): Promise<Result> {
  return read().catch(() => {
    throw new UserError(`The dump is damaged: its entry ${sanitizeForTerminal(filename)} cannot be read.`);
  });
}

async function readBytes(entry: FileEntry): Promise<Uint8Array> {
  if (entry.uncompressedSize > MAX_ENTRY_BYTES) throw new RangeError(`uncompressedSize exceeds ${MAX_ENTRY_BYTES}`);
  return new Uint8Array(await entry.arrayBuffer());
}

async function readText(entry: FileEntry): Promise<string> {
  return new TextDecoder('utf-8', { fatal: true }).decode(await readBytes(entry));
}
