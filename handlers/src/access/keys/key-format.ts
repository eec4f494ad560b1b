export const API_KEY_PREFIX = 'tdk_';

export interface ApiKeyParts {
  userId: string;
  keyId: string;
  secret: string;
}

/** An API key contains its item's table key, so verifying it takes one read and no index. */
export function formatApiKey({ userId, keyId, secret }: ApiKeyParts): string {
  return `${API_KEY_PREFIX}${userId.replaceAll('-', '')}_${keyId}_${secret}`;
}

/** Whether a `clientId` is an API key's id, as opposed to a sign-in or the name of an event handler. */
export function isApiKeyId(clientId: string): boolean {
  return /^[0-9a-f]{16}$/.test(clientId);
}

export function parseApiKey(text: string): ApiKeyParts | undefined {
  const [, userIdHex, keyId, secret] = /^tdk_([0-9a-f]{32})_([0-9a-f]{16})_([0-9a-f]{64})$/.exec(text) ?? [];
  if (!userIdHex || !keyId || !secret) return undefined;
  return { userId: userIdHex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'), keyId, secret };
}
