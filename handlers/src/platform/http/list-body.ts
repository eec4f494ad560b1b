import { loadZlib } from '../zlib.ts';
import { countReplyBytes, MAX_REPLY_BYTES, type Reply } from './reply.ts';

const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255]);
/** Base64 encodes three bytes as four. */
const MAX_GZIP_BYTES = (MAX_REPLY_BYTES / 4) * 3;
const BLOCK_BYTES = 1024 * 1024;
/** Below this, compressing costs more time than sending. */
const MIN_GZIP_BYTES = 1024;

export type EncodedBody = Pick<Reply, 'body' | 'isBase64Encoded' | 'headers'>;

/** A response body that is built incrementally, up to Lambda's response size limit. */
export interface ListBody {
  /** Returns false, and appends nothing, if `text` does not fit. */
  append(text: string): boolean;
  finish(suffix: string): EncodedBody;
}

export function createListBody(acceptEncoding: string | undefined): ListBody {
  return /(^|,)\s*gzip\s*(,|$|;\s*q=(?!0(\.0*)?\s*(,|$)))/i.test(acceptEncoding ?? '')
    ? createGzipBody()
    : createPlainBody();
}

export function buildEncodedReply(contentType: string, { headers, ...encoded }: EncodedBody): Reply {
  return { statusCode: 200, ...encoded, headers: { 'content-type': contentType, vary: 'accept-encoding', ...headers } };
}

function createPlainBody(): ListBody {
  let body = '';
  let bytes: number | undefined;
  return {
    append(text) {
      // A character takes six bytes at worst, so most bodies never need measuring.
      if ((body.length + text.length) * 6 > MAX_REPLY_BYTES) {
        const totalBytes = (bytes ?? countReplyBytes(body)) + countReplyBytes(text);
        if (totalBytes > MAX_REPLY_BYTES) return false;
        bytes = totalBytes;
      }
      body += text;
      return true;
    },
    finish: (suffix) => ({ body: body + suffix, headers: {} }),
  };
}

/**
 * Compresses one block at a time, because the limit applies to the compressed size. A client that does not paginate can
 * get a list many times larger than 6 MB, and the function never holds all of it uncompressed.
 */
function createGzipBody(): ListBody {
  const { constants, crc32, deflateRawSync } = loadZlib();
  const blocks: Buffer[] = [GZIP_HEADER];
  let compressedBytes = 0;
  let plainBytes = 0;
  let checksum = 0;
  let pending = '';
  let pendingBytes = 0;

  function compressPending(finishFlush: number): void {
    const plain = Buffer.from(pending);
    const block = deflateRawSync(plain, { level: constants.Z_BEST_SPEED, finishFlush });
    blocks.push(block);
    compressedBytes += block.length;
    plainBytes += plain.length;
    if (plain.length > 0) checksum = crc32(plain, checksum);
    pending = '';
    pendingBytes = 0;
  }

  return {
    append(text) {
      const bytes = Buffer.byteLength(text);
      const isWithinLimit = (): boolean => compressedBytes + pendingBytes + bytes <= MAX_GZIP_BYTES;
      if (pendingBytes >= BLOCK_BYTES || !isWithinLimit()) compressPending(constants.Z_SYNC_FLUSH);
      if (!isWithinLimit()) return false;
      pending += text;
      pendingBytes += bytes;
      return true;
    },
    finish(suffix): EncodedBody {
      pending += suffix;
      if (plainBytes + pendingBytes + suffix.length < MIN_GZIP_BYTES) return { body: pending, headers: {} };
      compressPending(constants.Z_FINISH);
      const trailer = Buffer.alloc(8);
      trailer.writeUInt32LE(checksum, 0);
      trailer.writeUInt32LE(plainBytes % 2 ** 32, 4);
      return {
        body: Buffer.concat([...blocks, trailer]).toString('base64'),
        isBase64Encoded: true,
        headers: { 'content-encoding': 'gzip' },
      };
    },
  };
}
