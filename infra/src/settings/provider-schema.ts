import { OPT_IN_TOKEN_TYPES } from '@todo-stack/shared-types';
import * as v from 'valibot';
import {
  createArraySchema,
  createEnumSchema,
  createInputSchema,
  createObjectSchema,
  createPatternSchema,
  Flag,
  Text,
  WebUrl,
} from './values.ts';

const ASYMMETRIC_ALGORITHMS = [
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
];

const SHORT_SECRET_MESSAGE = 'must be at least 32 bytes. Make one with: openssl rand -base64 32';

function hasMinimumSecretLength(secret: string): boolean {
  return Buffer.byteLength(secret) >= 32;
}

const commonEntries = {
  name: createPatternSchema(/^[A-Za-z0-9][\w-]{0,39}$/, '1 to 40 letters, digits, "-" or "_"'),
  scopes: v.optional(createArraySchema(Text), []),
  subjectClaim: v.optional(Text),
  alsoAccept: v.optional(createArraySchema(createEnumSchema(OPT_IN_TOKEN_TYPES))),
  adminClaim: v.optional(Text),
  adminValue: v.optional(Text),
};

const publicKeyEntries = {
  issuer: createInputSchema(WebUrl),
  jwksUri: v.optional(createInputSchema(WebUrl)),
  algorithms: v.optional(
    v.pipe(
      createArraySchema(createEnumSchema(ASYMMETRIC_ALGORITHMS)),
      v.minLength(1, 'must name at least one algorithm.'),
    ),
    ['RS256', 'PS256', 'ES256', 'EdDSA'],
  ),
};

const Audience = v.lazy((value) =>
  Array.isArray(value)
    ? v.pipe(createArraySchema(createInputSchema(Text)), v.minLength(1, 'must name at least one audience.'))
    : createInputSchema(Text),
);

export const ProviderSettings = v.variant(
  'kind',
  [
    createObjectSchema({
      kind: v.literal('jwks'),
      ...commonEntries,
      ...publicKeyEntries,
      audience: Audience,
      clientId: v.optional(createInputSchema(Text)),
      signInScopes: v.optional(createArraySchema(createPatternSchema(/^\S+$/, 'one scope, with no spaces'))),
      signInOrigin: v.optional(
        createInputSchema(
          createPatternSchema(/^https?:\/\/[\w.:[\]-]+$/, 'an origin like https://auth.example.com, with no path'),
        ),
      ),
    }),
    createObjectSchema({
      kind: v.literal('secret'),
      ...commonEntries,
      issuer: createInputSchema(Text),
      audience: Audience,
      secret: createInputSchema(
        v.pipe(v.string(SHORT_SECRET_MESSAGE), v.check(hasMinimumSecretLength, SHORT_SECRET_MESSAGE)),
      ),
    }),
    createObjectSchema({
      kind: v.literal('introspection'),
      ...commonEntries,
      ...publicKeyEntries,
      audience: v.optional(Audience),
      introspectionUrl: v.optional(createInputSchema(WebUrl)),
      clientId: createInputSchema(Text),
      clientSecret: createInputSchema(Text),
      phantom: v.optional(Flag, false),
      tokenPrefix: v.optional(Text),
    }),
  ],
  'must be one of jwks, secret, introspection.',
);
export type ProviderSettings = v.InferOutput<typeof ProviderSettings>;
