import { computeSha256 } from '../hash.ts';

const CHECKSUM_LENGTH = 12;

/**
 * The checksum is not a signature. It detects a corrupt cursor or another `owner`'s, which would silently skip items.
 */
export function encodeCursor(position: string, owner: string): string {
  return Buffer.from(computeSha256(`${owner} ${position}`).slice(0, CHECKSUM_LENGTH) + position).toString('base64url');
}

/** Returns the position, or undefined if `cursor` was not encoded for `owner`. */
export function decodeCursor(cursor: string, owner: string): string | undefined {
  const position = Buffer.from(cursor, 'base64url').toString().slice(CHECKSUM_LENGTH);
  return encodeCursor(position, owner) === cursor ? position : undefined;
}
