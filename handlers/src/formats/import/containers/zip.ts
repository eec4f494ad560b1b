import { IMPORT_LIMITS } from '@todo-stack/shared-types';
import {
  BlobWriter,
  type FileEntry,
  Uint8ArrayReader,
  ZipReader,
  ZipWriter,
} from '@zip.js/zip.js/lib/zip-core-custom.js';
import { ApiError } from '../../../platform/api-error.ts';
import { createFileTooLargeError, createUnreadableFileError } from '../text/errors.ts';

export interface Zip {
  /** The paths of its files. */
  names: string[];
  /** Extracts the files in `names`. Throws if their total size exceeds `maxBytes`. */
  read(names: string[], maxBytes: number): Promise<Map<string, Buffer>>;
}

/** File names are never used as paths, so none needs to be rejected. */
const READ_OPTIONS = { useWebWorkers: false, checkSignature: true, filenameValidation: 'tolerant' } as const;

export function isZip(bytes: Buffer): boolean {
  return /^504b0(304|506)/.test(bytes.toString('hex', 0, 4));
}

/** The sizes that a zip declares can be trusted, because the library stops as soon as a file exceeds its own. */
export function openZip(bytes: Buffer): Promise<Zip> {
  return withArchiveErrors(async () => {
    const entries = new Map<string, FileEntry>();
    let entryCount = 0;
    for await (const entry of new ZipReader(new Uint8ArrayReader(bytes), READ_OPTIONS).getEntriesGenerator()) {
      if (++entryCount > IMPORT_LIMITS.zipEntries)
        throw createFileTooLargeError(`A zip can hold ${IMPORT_LIMITS.zipEntries} files at most.`);
      if (!entry.directory) entries.set(entry.filename.replaceAll('\\', '/'), entry);
    }

    async function readFiles(names: string[], maxBytes: number): Promise<Map<string, Buffer>> {
      const requested = [...entries].filter(([name]) => names.includes(name));
      if (requested.some(([, entry]) => entry.encrypted))
        throw createUnreadableFileError('This zip has a password. Unpack it first.');
      if (requested.reduce((sum, [, entry]) => sum + entry.uncompressedSize, 0) > maxBytes) {
        throw createFileTooLargeError(`Unpacked, this is larger than ${maxBytes / 2 ** 20} MiB.`);
      }
      const files = new Map<string, Buffer>();
      for (const [name, entry] of requested) files.set(name, Buffer.from(await entry.arrayBuffer()));
      return files;
    }
    return {
      names: [...entries.keys()],
      read: (names, maxBytes) => withArchiveErrors(() => readFiles(names, maxBytes)),
    };
  });
}

/** Packs `files` into a zip with no compression. */
export async function createZip(files: ReadonlyMap<string, Buffer>): Promise<Blob> {
  const writer = new ZipWriter(new BlobWriter(), { useWebWorkers: false, level: 0, dataDescriptor: false });
  for (const [name, bytes] of files) await writer.add(name, new Uint8ArrayReader(bytes));
  return writer.close();
}

/** Converts the plain errors that the libraries throw for a corrupt file into `unreadable_file`. */
export async function withArchiveErrors<Result>(operation: () => Promise<Result>): Promise<Result> {
  try {
    return await operation();
  } catch (error) {
    if (error instanceof ApiError) throw error;
    throw createUnreadableFileError('This zip or workbook is broken or cut short. Export it again.');
  }
}
