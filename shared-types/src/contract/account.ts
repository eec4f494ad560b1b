import * as v from 'valibot';
import { parseIsoDateTime } from '../dates.ts';
import { foldName } from '../fold-text.ts';
import { isTimeZone } from '../time-zone.ts';
import { ALL_LISTS, KEY_SCOPES } from './auth-context.ts';
import { Count, clearable, Id, Instant, oneOf, REQUIRED, RequiredString, Timestamp, text } from './fields.ts';
import { PERIODS } from './plans.ts';
import type { Todo } from './todo.ts';
import { RemindBefore } from './todo-fields.ts';

export const Usage = v.object({
  rate: v.number(),
  burst: Count,
  quota: Count,
  period: v.picklist(PERIODS),
  used: Count,
  remaining: Count,
  resetsAt: Timestamp,
});
export type Usage = v.InferOutput<typeof Usage>;

export const profileFields = {
  id: v.string(),
  plan: v.string(),
  timeZone: v.string(),
  name: v.optional(v.string()),
  usage: Usage,
};

const DateOrder = v.pipe(oneOf(['dmy', 'mdy']), v.description('How quick add reads a date like 5/1.'));

const WeekStart = v.pipe(oneOf(['monday', 'saturday', 'sunday']), v.description('The first day of a calendar week.'));

export const MAX_FILTERS = 30;

export const filterInputFields = { name: text(100, RequiredString), q: text(500, RequiredString) };

const Filters = v.pipe(
  v.array(v.object(filterInputFields, 'must each have a name and a q'), 'must be a list'),
  v.maxLength(MAX_FILTERS, `must be at most ${MAX_FILTERS} searches`),
  v.check(
    (filters) => new Set(filters.map(({ name }) => foldName(name))).size === filters.length,
    'must have names that differ in more than letter case and accents',
  ),
  v.description('Saved searches, with unique names.'),
);

/** Preferences affect quick add, search and the app. The original todo routes ignore them. */
export const Preferences = v.object({
  dateOrder: v.optional(DateOrder),
  remindBefore: v.pipe(RemindBefore, v.description('What a todo gets when it is given a time.')),
  weekStart: WeekStart,
  filters: Filters,
});
export type Preferences = v.InferOutput<typeof Preferences>;

export const DEFAULT_PREFERENCES: Preferences = { remindBefore: [0], weekStart: 'monday', filters: [] };

/** Sets the user's default `remindBefore` on a todo that has a due time and no reminder. */
export function withDefaultReminder<Fields extends Pick<Todo, 'dueDate' | 'remindAt' | 'remindBefore'>>(
  todo: Fields,
  { remindBefore }: Pick<Preferences, 'remindBefore'>,
): Fields {
  const needsReminder = parseIsoDateTime(todo.dueDate ?? '')?.hasTime && !todo.remindBefore && !todo.remindAt;
  return needsReminder && remindBefore.length > 0 ? { ...todo, remindBefore } : todo;
}

/** A request that sends a profile's `createdAt` in this header is refused once that account has been deleted. */
export const ACCOUNT_HEADER = 'x-account-created-at';

export const Me = v.object({
  ...profileFields,
  /** Absent from an account's deletion until the first write after it. */
  createdAt: v.optional(Timestamp),
  admin: v.boolean(),
  timeZoneChosen: v.optional(v.pipe(v.boolean(), v.description('Absent while `timeZone` is the default, UTC.'))),
  ...Preferences.entries,
});
export type Me = v.InferOutput<typeof Me>;

export const MePatch = v.object({
  name: clearable(text(100)),
  timeZone: clearable(v.pipe(text(64), v.check(isTimeZone, 'must be an IANA time zone, like Europe/Zurich'))),
  dateOrder: clearable(DateOrder),
  remindBefore: clearable(RemindBefore),
  weekStart: clearable(WeekStart),
  filters: clearable(Filters),
});
export type MePatch = v.InferOutput<typeof MePatch>;

export const MAX_KEYS = 20;

const KeyList = v.pipe(
  v.union([Id, v.literal(ALL_LISTS)], `must be a list's id, or "${ALL_LISTS}"`),
  v.description(`The one list that the key reaches, or "${ALL_LISTS}" for all of yours. By default the personal one.`),
);

export const ApiKeyInput = v.object(
  {
    name: text(100, RequiredString),
    scopes: v.pipe(v.array(oneOf(KEY_SCOPES), 'must be a list of scopes'), v.minLength(1, REQUIRED)),
    expiresAt: clearable(Instant),
    list: clearable(KeyList),
  },
  REQUIRED,
);
export type ApiKeyInput = v.InferOutput<typeof ApiKeyInput>;

export const ApiKey = v.object({
  id: v.string(),
  name: v.string(),
  scopes: v.array(v.picklist(KEY_SCOPES)),
  createdAt: Timestamp,
  expiresAt: v.optional(v.string()),
  list: v.optional(v.string()),
  lastUsedAt: v.optional(Timestamp),
});
export type ApiKey = v.InferOutput<typeof ApiKey>;

export const NewApiKey = v.object({ ...ApiKey.entries, key: v.pipe(v.string(), v.description('Shown this once.')) });
export type NewApiKey = v.InferOutput<typeof NewApiKey>;
