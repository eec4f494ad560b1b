import * as v from 'valibot';
import { Id, Instant, REQUIRED } from './fields.ts';

// What the commands for todos and those for records have in common.

export function withDescription<Schema extends v.GenericSchema>(
  schema: Schema,
  description: string,
): v.GenericSchema<v.InferInput<Schema>, v.InferOutput<Schema>> {
  return v.pipe(schema, v.description(description));
}

export function getObjectIssueMessage({ path, input }: v.ObjectIssue): string {
  return path || input === undefined ? REQUIRED : 'must be an object';
}

export const commonFields = {
  id: withDescription(Id, 'Made by the client. The same id has its effect once, however often it is sent.'),
  list: v.nullish(withDescription(Id, "A shared list's id. By default the personal list, or a key's own.")),
  at: v.nullish(withDescription(Instant, 'When the user did it. By default now, and kept within the last 30 days.')),
  needs: v.nullish(
    withDescription(Id, 'An earlier command. If that one is in the request and is not applied, this one is skipped.'),
  ),
};
