import { computeSha256 } from '../../platform/hash.ts';

/** Includes `userId`, so that a member cannot suppress another member's notifications by using the same `device`. */
export function computeDeviceOrigin(userId: string, device: string | undefined): string | undefined {
  return device && computeSha256(`${userId} ${device}`).slice(0, 12);
}
