import { createSignedDynamo } from '../platform/table/dynamo.ts';
import { Table } from '../platform/table/table.ts';
import { createKeyVerifier, type KeyVerifier } from './keys/verify.ts';
import { createSecretReader } from './tokens/secrets.ts';
import type { SecretReader } from './tokens/verifiers.ts';

export interface StoredCredentials {
  verifyKey: KeyVerifier;
  readSecret: SecretReader;
}

/** The authorizer's only AWS dependencies. A token that is verified with public keys needs neither. */
export function createStoredCredentials(tableName: string): StoredCredentials {
  return { verifyKey: createKeyVerifier(new Table(tableName, createSignedDynamo())), readSecret: createSecretReader() };
}
