import { createECDH, randomBytes } from 'node:crypto';
import * as ece from 'http_ece';

/** A browser's side of a push subscription. `open` decrypts with http_ece, which shares no code with the sender. */
export function createPushDevice(address) {
  const [privateKey, secret] = [createECDH('prime256v1'), randomBytes(16)];
  const keys = { p256dh: privateKey.generateKeys('base64url'), auth: secret.toString('base64url') };
  return {
    subscription: { channel: 'push', address, keys },
    open: ({ bytes }) => JSON.parse(ece.decrypt(bytes, { version: 'aes128gcm', privateKey, authSecret: secret })),
  };
}
