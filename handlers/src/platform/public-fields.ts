import type * as v from 'valibot';

/**
 * Returns a shallow copy of `item` with only the fields of `schema`, in the schema's order. TypeScript accepts an item
 * with extra fields as a response type, so this function is what keeps hashes and secrets out of responses.
 */
export function pickPublicFields<Schema extends v.ObjectSchema<v.ObjectEntries, undefined>>(
  schema: Schema,
  item: v.InferOutput<Schema>,
): v.InferOutput<Schema>;
export function pickPublicFields({ entries }: { entries: object }, item: Record<string, unknown>): object {
  const fields: Record<string, unknown> = {};
  for (const name in entries) if (item[name] !== undefined) fields[name] = item[name];
  return fields;
}
