import { randomUUID } from 'node:crypto';
import { createWriteStream, existsSync, openAsBlob } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { Writable } from 'node:stream';
import { ScanCommand } from '@aws-sdk/client-dynamodb';
import { GetObjectCommand, ListObjectsV2Command, paginateListObjectsV2 } from '@aws-sdk/client-s3';
import { VERSION } from '@todo-stack/shared-types';
import { BlobReader, ZipWriter } from '@zip.js/zip.js/lib/zip-core-custom.js';
import * as v from 'valibot';
import { getErrorMessage, UserError } from '../../../local/src/lib/errors.ts';
import { parseArguments } from '../options.ts';
import { OPERATOR_FLAGS, readStackAccess } from '../stack-access.ts';
import { createStackClients, type Stack } from './clients.ts';
import {
  DUMP_FORMAT_VERSION,
  formatItemsEntryName,
  MANIFEST_ENTRY,
  type Manifest,
  StoredItem,
  serializeItems,
  TABLE_KEYS,
  type TableKey,
  USERS_ENTRY,
} from './format.ts';
import { listPoolUsers } from './pool.ts';
import { createProgressReporter, formatCount } from './progress.ts';
import { applyRevocations } from './restored-table.ts';

// The entries are first written as files to the directory FILE.parts, from which an interrupted dump resumes.

const FLAGS = { ...OPERATOR_FLAGS, table: { type: 'string' }, 'archive-table': { type: 'string' } } as const;
/** An older checkpoint would give a dump whose parts are from different days. */
const MAX_RESUME_AGE_MS = 86_400_000;

const ScanState = v.object({
  name: v.string(),
  pageCount: v.number(),
  itemCount: v.number(),
  after: v.optional(StoredItem),
  isDone: v.boolean(),
});
const Checkpoint = v.object({ createdAt: v.string(), table: ScanState, archive: ScanState });
type Checkpoint = v.InferOutput<typeof Checkpoint>;

export async function runDumpCommand(args: string[]): Promise<void> {
  const { flags, operand: file } = parseArguments(args, FLAGS, 'FILE');
  if (existsSync(file)) throw new UserError(`${file} exists. Choose another name, or delete it first.`);
  if (Boolean(flags.table) !== Boolean(flags['archive-table']))
    throw new UserError(
      'Give both --table and --archive-table, restored to the same time. A todo moves from one to the other.',
    );
  const stack = createStackClients(await readStackAccess(flags));
  const tableNames =
    flags.table && flags['archive-table']
      ? { table: flags.table, archive: flags['archive-table'] }
      : stack.outputs.storage.tables;
  try {
    console.log(await writeDump(stack, tableNames, file));
  } catch (error) {
    throw new UserError(`The dump stopped, and continues if you run it again: ${getErrorMessage(error)}`);
  }
}

/** Returns the summary. */
async function writeDump(stack: Stack, tableNames: Record<TableKey, string>, file: string): Promise<string> {
  const [directory, entriesDirectory] = [`${file}.parts`, join(`${file}.parts`, 'entries')];
  const checkpoint = await openCheckpoint(directory, tableNames);
  async function writeEntry(name: string, content: string | Uint8Array): Promise<void> {
    await mkdir(dirname(join(entriesDirectory, name)), { recursive: true });
    await writeFile(join(entriesDirectory, name), content);
  }
  // The table is read first, so that a todo that is archived meanwhile is in the dump at least once.
  for (const tableKey of TABLE_KEYS) {
    const state = checkpoint[tableKey];
    const reportProgress = createProgressReporter(`Items read from the ${tableKey}`);
    while (!state.isDone) {
      const page = await stack.dynamo.send(
        new ScanCommand({ TableName: state.name, ExclusiveStartKey: state.after, ConsistentRead: true }),
      );
      const isRestored = tableKey === 'table' && state.name !== stack.outputs.storage.tables.table;
      const items = isRestored ? await applyRevocations(stack, page.Items ?? []) : (page.Items ?? []);
      await writeEntry(formatItemsEntryName(tableKey, state.pageCount++), serializeItems(items));
      state.itemCount += items.length;
      state.after = v.parse(v.optional(StoredItem), page.LastEvaluatedKey);
      state.isDone = !state.after;
      await saveCheckpoint(directory, checkpoint);
      reportProgress(state.itemCount);
    }
  }
  await rm(join(entriesDirectory, 'objects'), { recursive: true, force: true });
  let objectCount = 0;
  for await (const { name, bytes } of readObjects(stack)) {
    await writeEntry(name, bytes);
    objectCount++;
  }
  const users = (await listPoolUsers(stack)).map(({ isInvited: _, ...user }) => user);
  const itemCounts = { table: checkpoint.table.itemCount, archive: checkpoint.archive.itemCount };
  const { createdAt } = checkpoint;
  const manifest: Manifest = {
    kind: 'todo-stack dump',
    format: DUMP_FORMAT_VERSION,
    version: VERSION,
    id: randomUUID(),
    createdAt,
    itemCounts,
    objectCount,
  };
  await writeEntry(USERS_ENTRY, JSON.stringify(users));
  await writeEntry(MANIFEST_ENTRY, JSON.stringify(manifest));
  const failedBatches = await stack.s3.send(
    new ListObjectsV2Command({ Bucket: stack.outputs.redrive.failedBatchBucket }),
  );
  await zipDirectory(entriesDirectory, join(directory, 'dump.zip'));
  await rename(join(directory, 'dump.zip'), file);
  await rm(directory, { recursive: true });
  return [
    `Wrote ${formatCount(itemCounts.table + itemCounts.archive)} item(s), ${formatCount(objectCount)} file(s) and ${formatCount(users.length)} user(s) to ${file}.`,
    "It is not encrypted, and holds everyone's todos and the webhooks' secrets. It holds no passwords or second factors.",
    ...(failedBatches.Contents?.length
      ? ['The stack has failed work, which may hold todos and is not in the dump. Run redrive, and dump again.']
      : []),
  ].join('\n');
}

/** Returns the checkpoint in `directory` if it is recent and for the same tables. Otherwise starts a new one. */
async function openCheckpoint(directory: string, tableNames: Record<TableKey, string>): Promise<Checkpoint> {
  const text = await readFile(join(directory, 'checkpoint.json'), 'utf8').catch(() => undefined);
  const { success, output } = v.safeParse(v.pipe(v.string(), v.parseJson(), Checkpoint), text);
  if (
    success &&
    output.table.name === tableNames.table &&
    Date.now() - Date.parse(output.createdAt) < MAX_RESUME_AGE_MS
  ) {
    console.error(`Resuming the dump that began at ${output.createdAt}.`);
    return output;
  }
  await rm(join(directory, 'entries'), { recursive: true, force: true });
  await mkdir(directory, { recursive: true, mode: 0o700 });
  const createScanState = (name: string): Checkpoint['table'] => ({ name, pageCount: 0, itemCount: 0, isDone: false });
  return {
    createdAt: new Date().toISOString(),
    table: createScanState(tableNames.table),
    archive: createScanState(tableNames.archive),
  };
}

async function saveCheckpoint(directory: string, checkpoint: Checkpoint): Promise<void> {
  await writeFile(join(directory, 'checkpoint.tmp'), JSON.stringify(checkpoint));
  await rename(join(directory, 'checkpoint.tmp'), join(directory, 'checkpoint.json'));
}

async function* readObjects({ s3, outputs }: Stack): AsyncGenerator<{ name: string; bytes: Uint8Array }> {
  for (const [bucketKey, Bucket] of Object.entries(outputs.storage.buckets)) {
    for await (const { Contents = [] } of paginateListObjectsV2({ client: s3 }, { Bucket })) {
      for (const { Key = '' } of Contents) {
        const bytes = await (await s3.send(new GetObjectCommand({ Bucket, Key }))).Body?.transformToByteArray();
        // Encoded, so that no key can name a path outside the directory.
        if (bytes) yield { name: `objects/${bucketKey}/${encodeURIComponent(Key)}`, bytes };
      }
    }
  }
}

async function zipDirectory(directory: string, file: string): Promise<void> {
  const zip = new ZipWriter(Writable.toWeb(createWriteStream(file, { mode: 0o600 })), { useWebWorkers: false });
  const entries = await readdir(directory, { recursive: true, withFileTypes: true });
  const paths = entries.filter((entry) => entry.isFile()).map(({ parentPath, name }) => join(parentPath, name));
  for (const path of paths.sort())
    await zip.add(relative(directory, path).replaceAll('\\', '/'), new BlobReader(await openAsBlob(path)));
  await zip.close();
}
