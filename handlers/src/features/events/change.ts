import type { AttributeValue } from '@aws-sdk/client-dynamodb';
import { TTL_IDENTITY } from '@todo-stack/shared-types';
import type { DynamoDBRecord } from 'aws-lambda';
import * as v from 'valibot';
import { fromAttributes, type StoredItem } from '../../platform/table/items.ts';

/** A DynamoDB stream record, with its images unmarshalled. */
export interface StreamChange {
  /** The same each time that the record is delivered. */
  recordId: string;
  /** The old and new images. They may be items of any type; narrow them with a type guard. */
  before: StoredItem | undefined;
  after: StoredItem | undefined;
  /** When DynamoDB made the change, rounded down to the second. */
  at: number;
  /** Sorts lexicographically: in exact order for one item, and to the second between items. */
  sequence: string;
  /** Whether TTL removed the item. */
  expired: boolean;
}

const Image = v.optional(
  v.record(
    v.string(),
    v.custom<AttributeValue>((value) => value instanceof Object),
  ),
);

const StreamRecord = v.object({
  eventID: v.string(),
  userIdentity: v.nullish(v.object({ type: v.string(), principalId: v.string() })),
  dynamodb: v.object({
    ApproximateCreationDateTime: v.number(),
    SequenceNumber: v.string(),
    OldImage: Image,
    NewImage: Image,
  }),
});

export function parseStreamRecord(record: DynamoDBRecord): StreamChange {
  const { eventID, userIdentity, dynamodb } = v.parse(StreamRecord, record);
  const seconds = Math.floor(dynamodb.ApproximateCreationDateTime);
  return {
    recordId: eventID,
    before: dynamodb.OldImage && fromAttributes(dynamodb.OldImage),
    after: dynamodb.NewImage && fromAttributes(dynamodb.NewImage),
    at: seconds * 1000,
    // Sequence numbers have 21 to 40 digits.
    sequence: `${seconds}-${dynamodb.SequenceNumber.padStart(40, '0')}`,
    expired: userIdentity?.type === TTL_IDENTITY.type && userIdentity.principalId === TTL_IDENTITY.principalId,
  };
}
