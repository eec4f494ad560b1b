import * as v from 'valibot';
import { parseIsoDateTime } from '../dates.ts';
import { clearable, DateOrDateTime, Flag, Id, Instant, oneOf, RequiredString, text } from './fields.ts';
import { Repeat, RepeatInput } from './repeat.ts';

export const PRIORITIES = ['low', 'normal', 'high'] as const;
export type Priority = (typeof PRIORITIES)[number];

/** The longest text of each field, in characters. */
export const TODO_LIMITS = { description: 2000, notes: 16_384, category: 100, tag: 50 } as const;

export const MAX_TAGS = 20;

/** How many reminders a todo may have before its due time, and how many minutes before: four weeks. */
export const REMIND_BEFORE = { count: 5, minutes: 40_320 } as const;

const Description = text(TODO_LIMITS.description, RequiredString);
export const AnyCasePriority = v.pipe(
  RequiredString,
  v.metadata({ enum: PRIORITIES, examples: ['normal'], description: 'The server takes any letter case.' }),
  v.toLowerCase(),
  oneOf(PRIORITIES),
);

export const Position = v.pipe(
  v.string('must be a string'),
  v.regex(/^[A-Za-z0-9]{1,100}$/, 'must be 1 to 100 ASCII letters and digits'),
);

const Assignee = text(128);

/** Removes duplicates case-insensitively, keeping the first spelling. */
export function deduplicateTags(tags: readonly string[]): string[] {
  const seen = new Set<string>();
  return tags.filter((tag) => !seen.has(tag.toLowerCase()) && seen.add(tag.toLowerCase()));
}

const Tags = v.pipe(
  v.array(text(TODO_LIMITS.tag, RequiredString), 'must be a list of names'),
  v.check((tags) => deduplicateTags(tags).length <= MAX_TAGS, `must be at most ${MAX_TAGS} names`),
);

const INVALID_MINUTES_MESSAGE = `must be a list of whole numbers of minutes, from 0 to ${REMIND_BEFORE.minutes}`;

export const RemindBefore = v.pipe(
  v.array(
    v.pipe(
      v.number(INVALID_MINUTES_MESSAGE),
      v.integer(INVALID_MINUTES_MESSAGE),
      v.minValue(0, INVALID_MINUTES_MESSAGE),
      v.maxValue(REMIND_BEFORE.minutes, INVALID_MINUTES_MESSAGE),
    ),
    INVALID_MINUTES_MESSAGE,
  ),
  v.maxLength(REMIND_BEFORE.count, `must be at most ${REMIND_BEFORE.count} numbers`),
);

const PlainDate = v.pipe(
  v.string('must be a string'),
  v.check((value) => parseIsoDateTime(value)?.hasTime === false, 'must be a real date, written like 2027-01-27'),
);

export const MAX_DURATION_MINUTES = 10_080;

const INVALID_DURATION_MESSAGE = `must be a whole number of minutes, from 1 to ${MAX_DURATION_MINUTES}`;

const Duration = v.pipe(
  v.number(INVALID_DURATION_MESSAGE),
  v.integer(INVALID_DURATION_MESSAGE),
  v.minValue(1, INVALID_DURATION_MESSAGE),
  v.maxValue(MAX_DURATION_MINUTES, INVALID_DURATION_MESSAGE),
);

interface FieldDeclaration<Input extends v.GenericSchema, Output extends v.GenericSchema> {
  /** The schema in a request. */
  input: Input;
  /** The schema in a response. */
  output: Output;
  /** Whether `POST /todos` clears the field if the body omits it. */
  isClearedBySave: boolean;
}

type OptionalField<Input, Parsed, Output> = FieldDeclaration<
  ReturnType<typeof clearable<Input, Parsed>>,
  v.OptionalSchema<v.GenericSchema<Output>, undefined>
>;

/** Declares an optional field of the classic client, which clears it by omitting it. */
function declareClassicField<Input>(input: v.GenericSchema<Input, string>): OptionalField<Input, string, string> {
  return { input: clearable(input), output: v.optional(v.string()), isClearedBySave: true };
}

/** Declares an optional field that a save keeps if it is omitted, so that a client that does not know it cannot clear it. */
function declareField<Input, Parsed, Output>(
  input: v.GenericSchema<Input, Parsed>,
  output: v.GenericSchema<Output>,
  description: string,
): OptionalField<Input, Parsed, Output> {
  return {
    input: clearable(
      v.pipe(input, v.description(`${description} A save that omits it leaves it as it is; null clears it.`)),
    ),
    output: v.optional(v.pipe(output, v.description(description))),
    isClearedBySave: false,
  };
}

/**
 * The fields that a user sets. The schemas of requests, responses and events derive from this table, as do merging,
 * conflict checks, undo and exports.
 */
export const TODO_FIELDS = {
  description: { input: Description, output: v.string(), isClearedBySave: false },
  priority: { input: AnyCasePriority, output: v.picklist(PRIORITIES), isClearedBySave: false },
  dueDate: declareClassicField(DateOrDateTime),
  notes: declareClassicField(text(TODO_LIMITS.notes)),
  category: declareClassicField(text(TODO_LIMITS.category)),
  done: { input: clearable(Flag), output: v.boolean(), isClearedBySave: true },
  remindAt: declareClassicField(Instant),
  repeat: declareField(
    RepeatInput,
    Repeat,
    'Completing the todo moves `dueDate` to the next occurrence. Needs a `dueDate`, and is replaced whole.',
  ),
  parentId: declareField(
    Id,
    v.string(),
    'The id of another todo in the same list. A todo whose parent is missing counts as top level.',
  ),
  position: declareField(Position, v.string(), 'Sorts as text, for ordering by hand.'),
  assignee: declareField(Assignee, v.string(), 'In a shared list, the user id of a member.'),
  tags: declareField(
    Tags,
    v.array(v.string()),
    `Up to ${MAX_TAGS} names. Two that differ only in letter case are one.`,
  ),
  remindBefore: declareField(
    RemindBefore,
    v.array(v.number()),
    'Minutes before the due time, each of which gives a reminder. A plain date counts as 09:00.',
  ),
  snoozedUntil: declareField(
    Instant,
    v.string(),
    'One more reminder. Completing, skipping or changing `dueDate` clears it.',
  ),
  deadline: declareField(
    PlainDate,
    v.string(),
    'The date by which it must be done. Changing `dueDate` leaves it; a repeat moves it as far as the occurrence.',
  ),
  duration: declareField(Duration, v.number(), 'How long it takes, in minutes.'),
} satisfies Record<string, FieldDeclaration<v.GenericSchema, v.GenericSchema>>;

type TodoFields = typeof TODO_FIELDS;
export type EditableField = keyof TodoFields;

/** Returns one property of every declaration in `TODO_FIELDS`, by field name. */
export function selectFieldProperty<Property extends keyof TodoFields[EditableField]>(
  property: Property,
): { [Field in EditableField]: TodoFields[Field][Property] };
export function selectFieldProperty(property: keyof TodoFields[EditableField]): object {
  return Object.fromEntries(Object.entries(TODO_FIELDS).map(([name, field]) => [name, field[property]]));
}

export const EDITABLE_FIELDS: readonly EditableField[] = v.keyof(v.object(selectFieldProperty('output'))).options;
