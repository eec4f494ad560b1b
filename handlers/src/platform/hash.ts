import { createHash, timingSafeEqual } from 'node:crypto';

export function computeSha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** Compares the SHA-256 of `secret` with `hash` in constant time. */
export function matchesHash(secret: string, hash: string): boolean {
  return timingSafeEqual(Buffer.from(computeSha256(secret)), Buffer.from(hash));
}
