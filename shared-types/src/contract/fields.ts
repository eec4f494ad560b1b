import * as v from 'valibot';
import { parseInstant, parseIsoDateTime } from '../dates.ts';

/** The message for a missing or empty field. Clients match on it. */
export const REQUIRED = 'required';

export const ID_PATTERN = /^[A-Za-z0-9][A-Za-z0-9_.-]{0,127}$/;

const LONE_SURROGATE = /\p{Surrogate}/u;

const PresentString = v.string(({ input }) => (input === null || input === undefined ? REQUIRED : 'must be a string'));

export const RequiredString = v.pipe(PresentString, v.regex(/\S/, REQUIRED));

/** Text of at most `max` characters, counted as code points, so that an emoji is one. */
export function text(
  maxLength: number,
  base: v.GenericSchema<string> = v.string('must be a string'),
): v.GenericSchema<string> {
  return v.pipe(
    base,
    v.check(
      (value) => value.length <= maxLength || (value.length <= 2 * maxLength && [...value].length <= maxLength),
      `must be at most ${maxLength} characters`,
    ),
    // DynamoDB stores UTF-8, which cannot hold half of a surrogate pair.
    v.check((value) => !LONE_SURROGATE.test(value), 'must be valid Unicode'),
    v.metadata({ maxLength: maxLength }),
  );
}

/** An optional field in which `null` and `""` mean "no value". Both come out as `null`; an omitted field stays omitted. */
export function clearable<Input, Output>(
  schema: v.GenericSchema<Input, Output>,
): v.OptionalSchema<v.GenericSchema<Input | '' | null, Output | null>, undefined> {
  const blank = v.pipe(
    v.literal(''),
    v.transform(() => null),
  );
  return v.optional(v.union([blank, v.null(), schema], (issue) => issue.issues?.at(-1)?.message ?? 'is not valid'));
}

export const Id = v.pipe(
  PresentString,
  v.check((id) => id.trim() !== '', REQUIRED),
  v.regex(ID_PATTERN, 'must be 1 to 128 letters, digits, "_", "-" or ".", starting with a letter or digit'),
);

export const Flag = v.boolean('must be true or false');

export const DateOrDateTime = v.pipe(
  v.string('must be a string'),
  v.check(
    (value) => parseIsoDateTime(value) !== undefined,
    'must be a real date, written like 2027-01-27 or 2027-01-27T09:30:00',
  ),
  v.description('An ISO 8601 date, or date and time with or without an offset.'),
);

export const Instant = v.pipe(
  v.string('must be a string'),
  v.check(
    (value) => parseInstant(value) !== undefined,
    'must be a date and time with an offset, like 2027-01-27T09:30:00Z',
  ),
  v.description('An ISO 8601 date and time with an offset.'),
);

/** A server-generated timestamp. */
export const Timestamp = v.pipe(v.string(), v.isoTimestamp());

export const Count = v.pipe(v.number(), v.integer(), v.minValue(0));

export function oneOf<const Options extends readonly string[]>(options: Options): v.PicklistSchema<Options, string> {
  return v.picklist(options, `must be one of ${options.join(', ')}`);
}

/** Each is also a CSS colour. */
export const COLOR_NAMES = ['red', 'orange', 'yellow', 'green', 'teal', 'blue', 'purple', 'pink', 'brown', 'gray'];

export const Color = v.pipe(
  v.string('must be a string'),
  v.regex(
    new RegExp(`^(#[0-9A-Fa-f]{6}|${COLOR_NAMES.join('|')})$`),
    `must be like #2f7de1, or one of ${COLOR_NAMES.join(', ')}`,
  ),
);

export const QueryFlag = v.pipe(
  oneOf(['true', 'false']),
  v.transform((value) => value === 'true'),
  v.boolean(),
);

const LIMIT_MESSAGE = 'must be a whole number from 1 to 1000';

export const pageFields = {
  limit: v.optional(
    v.pipe(
      v.string(),
      v.regex(/^(1000|[1-9]\d{0,2})$/, LIMIT_MESSAGE),
      v.transform(Number),
      v.number(),
      v.metadata({ type: 'integer', minimum: 1, maximum: 1000, description: 'Page size, 1 to 1000.' }),
    ),
  ),
  cursor: v.optional(v.pipe(v.string(), v.description('Taken from the `Link` header of the page before.'))),
};

export const PageQuery = v.object(pageFields);
export type PageQuery = v.InferOutput<typeof PageQuery>;

/** Enough errors to correct a request, and few enough to bound the response size. */
const MAX_NESTED_ERRORS = 50;

/** Returns the message of each issue nested within a field, keyed by its path, like `tags[0].name`. */
export function collectNestedErrors(issues: readonly v.BaseIssue<unknown>[]): Record<string, string> {
  const flatIssues = issues.flatMap(({ path = [], message, issues: options = [] }) =>
    // `clearable` wraps its union options' issues in one issue. The first option expects the empty string.
    options[0]?.expected === '""'
      ? options.flatMap((inner) => (inner.path ? { path: [...path, ...inner.path], message: inner.message } : []))
      : { path, message },
  );
  const nested = flatIssues.filter(({ path }) => path.length > 1).slice(0, MAX_NESTED_ERRORS);
  const errors: Record<string, string> = {};
  for (const { path, message } of nested) errors[formatFieldPath(path.map(({ key }) => key))] ??= message;
  return errors;
}

/** Formats `keys` as a path like `tags[0].name`. */
export function formatFieldPath(keys: readonly unknown[]): string {
  return keys.map((key, index) => (typeof key === 'number' ? `[${key}]` : `${index ? '.' : ''}${key}`)).join('');
}

/** The first message for each top-level field. */
export function collectFieldErrors(issues: readonly v.BaseIssue<unknown>[]): Record<string, string> {
  const errors: Record<string, string> = {};
  for (const issue of issues) errors[String(issue.path?.[0]?.key ?? '')] ??= issue.message;
  return errors;
}
