import { Output } from '@pulumi/pulumi';
import { closest, distance } from 'fastest-levenshtein';
import * as v from 'valibot';

// Error messages in this file never include a value, because it may be a secret.

export function formatSuggestion(unknownKey: string, knownKeys: readonly string[]): string {
  const nearest = closest(unknownKey, knownKeys);
  return distance(unknownKey.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, unknownKey.length / 3)
    ? `Did you mean "${nearest}"?`
    : `Use one of: ${knownKeys.join(', ')}.`;
}

/** Creates an object schema that rejects unknown keys, and suggests the closest known key. */
export function createObjectSchema<const Entries extends v.ObjectEntries>(
  entries: Entries,
): v.StrictObjectSchema<Entries, (issue: v.StrictObjectIssue) => string> {
  const knownKeys = Object.keys(entries);
  return v.strictObject(entries, (issue) => {
    if (issue.expected === 'never') return `is not a known key. ${formatSuggestion(String(issue.input), knownKeys)}`;
    return issue.expected === 'Object' ? `must be an object, with the keys ${knownKeys.join(', ')}.` : 'is required.';
  });
}

export const Flag = v.boolean('must be true or false.');

export function createPatternSchema(pattern: RegExp, expected: string): v.GenericSchema<string> {
  return v.pipe(v.string(`must be ${expected}.`), v.regex(pattern, `must be ${expected}.`));
}

export const Text = createPatternSchema(/\S/, 'text that is not empty');

export function createNumberSchema(min: number, max: number): v.GenericSchema<number> {
  const message = `must be a number from ${min} to ${max}.`;
  return v.pipe(v.number(message), v.minValue(min, message), v.maxValue(max, message));
}

export function createIntegerSchema(min: number, max: number): v.GenericSchema<number> {
  const message = `must be a whole number from ${min} to ${max}.`;
  return v.pipe(v.number(message), v.integer(message), v.minValue(min, message), v.maxValue(max, message));
}

export function createEnumSchema<const Options extends v.PicklistOptions>(
  options: Options,
): v.PicklistSchema<Options, string> {
  return v.picklist(options, `must be one of ${options.join(', ')}.`);
}

export function createArraySchema<Item extends v.GenericSchema>(item: Item): v.ArraySchema<Item, string> {
  return v.array(item, 'must be a list.');
}

export const WebUrl = v.pipe(
  createPatternSchema(/^https?:\/\/[^\s#]+$/, 'an http or https URL'),
  v.check((url) => URL.canParse(url), 'must be an http or https URL.'),
);

export const EmailAddress = createPatternSchema(
  /^[\w.+'-]+@[a-z\d-]+(\.[a-z\d-]+)+$/i,
  'an e-mail address, like ops@example.com',
);

export type Pending<T> = Promise<T> | Output<T>;

export function isPending(value: unknown): value is Pending<string | string[]> {
  return Output.isInstance(value) || value instanceof Promise;
}

/** Accepts a value that matches `schema`, or an unresolved Pulumi output or promise. */
export function createInputSchema<T>(schema: v.GenericSchema<T>): v.GenericSchema<T | Pending<T>> {
  return v.lazy((value) => (isPending(value) ? v.custom<Pending<T>>(isPending) : schema));
}

export function isSchema(value: unknown): value is v.GenericSchema {
  return value instanceof Object && '~run' in value;
}
