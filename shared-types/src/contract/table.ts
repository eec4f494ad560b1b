/** The parts of the table's layout that both the program and the handlers rely on. */
export const TABLE = {
  partitionKey: 'pk',
  sortKey: 'sk',
  /** One sparse, overloaded index: scheduled jobs, the list of users, and each todo's history. */
  index: { name: 'gsi1', partitionKey: 'gsi1pk', sortKey: 'gsi1sk' },
  timeToLive: 'ttl',
  todoPrefix: 'TODO#',
  listKey: 'LIST',
  profileKey: 'PROFILE',
  apiKeyPrefix: 'KEY#',
  preferencesKey: 'PREFERENCES',
  /** The relay reads every change to an item with this sort key prefix, so a new kind of record needs no stream filter. */
  recordPrefix: 'RECORD#',
  /** The relay reads a profile's changes only while it has this attribute, since every metered request writes it. */
  changeMarker: 'changeMarker',
  duePrefix: 'DUE#',
  /** The sort key prefixes of sockets and deliveries, which belong to one deployment. `load` omits them. */
  transientPrefixes: ['SOCKET#', 'TICKET#', 'NOTICE#', 'OUTBOX#', 'DELIVERY#'],
} as const;

/** The `userIdentity` of a stream record for an item that TTL removed. */
export const TTL_IDENTITY = { type: 'Service', principalId: 'dynamodb.amazonaws.com' } as const;
