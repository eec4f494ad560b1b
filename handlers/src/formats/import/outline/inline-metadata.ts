import type { Priority } from '@todo-stack/shared-types';
import { readAnyDate, readYearlessDate, warnIfYearless } from '../values/any-date.ts';
import type { ReadContext } from '../values/context.ts';
import { type Draft, type ExtraField, warnUnreadValue } from '../values/draft.ts';
import { readRepeatRule, warnUnsupportedRule } from '../values/repeats.ts';
import { readPriority } from '../values/words.ts';
import { toUtcTimestamp } from '../values/zones.ts';

/** Obsidian Tasks' emoji, whose value extends to the next marker or tag. */
const EMOJI_MARKER =
  /([📅📆🗓⏳🛫➕✅❌🔁🔺⏫🔼🔽⏬])\uFE0F? ?((?<=[🔁]\uFE0F? ?)[\w ,!]*|\d{4}-\d\d-\d\d(?: \d\d:\d\d)?)?/gu;
/** TaskPaper's `@due(2027-01-27)`, Dataview's `[due:: 2027-01-27]`, and Obsidian Kanban's `@{2027-01-27} @@{09:00}`. */
const NAMED_MARKER =
  /(?<!\S)(?:@([a-z]{3,12})(?:(?: (?=\(\d))?\(([^()]{0,60})\)|(?!\S))|\[([a-z]+):: ?([^[\]]{0,60})\]|@(?:\{|\[\[)([^{}[\]]{1,60})(?:\}|\]\])(?: @@\{([^{}]{1,9})\})?)/g;

const MARKER_FIELDS = new Map(
  Object.entries({
    Due: '📅 📆 🗓 due',
    Scheduled: '⏳ scheduled',
    Start: '🛫 start started defer',
    Created: '➕ created',
    Done: '✅ done completion',
    Cancelled: '❌ cancelled canceled',
    Repeat: '🔁 repeat',
    Priority: 'priority',
    Project: 'project',
  }).flatMap(([name, markers]) => markers.split(' ').map((marker) => [marker, name])),
);
const PRIORITIES = new Map<string, Priority>([
  ...['🔺', '⏫', 'flagged', 'high', 'critical'].map((marker) => [marker, 'high'] as const),
  ['🔼', 'normal'],
  ...['🔽', '⏬', 'low'].map((marker) => [marker, 'low'] as const),
]);

/** Extracts the metadata markers that list apps embed in `title`. `readTitle` gets the remaining text. */
export function readInlineMetadata(title: string, context: ReadContext, readTitle: (rest: string) => Draft): Draft {
  const metadata = new Map<string, string>();
  let priority: Priority | undefined;

  /** Returns the text that replaces `match` in the title. A date or repeat emoji with no value is not a marker. */
  function extractMarker(match: string, marker: string, value = ''): string {
    const name = MARKER_FIELDS.get(marker);
    priority ??= PRIORITIES.get(marker);
    if (!name) return PRIORITIES.has(marker) ? ' ' : match;
    if (metadata.has(name) || (value.trim() === '' && !/^(done|cancel)/.test(marker))) return match;
    // PlainTasks writes two digits for the year.
    metadata.set(name, value.trim().replace(/^\d\d-\d\d-\d\d\b(?!-)/, '20$&'));
    return ' ';
  }
  const draft = readTitle(
    title
      .replace(EMOJI_MARKER, (match, marker, value) => extractMarker(match, marker, value))
      .replace(NAMED_MARKER, (match, tag, tagValue, key, keyValue, day, time = '') =>
        day ? extractMarker(match, 'due', `${day} ${time}`) : extractMarker(match, tag ?? key, tagValue ?? keyValue),
      ),
  );

  const warnings = [...(draft.warnings ?? [])];
  const done = draft.done || metadata.has('Done') || metadata.has('Cancelled');
  function consumeValue<Value>(name: string, parseValue: (text: string) => Value | undefined): Value | undefined {
    const text = metadata.get(name);
    const value = text ? parseValue(text) : undefined;
    if (text && value !== undefined && metadata.delete(name)) warnings.push(...warnIfYearless(text));
    return value;
  }
  const consumeDate = (name: string): string | undefined =>
    consumeValue(name, (text) => readAnyDate(text) ?? readYearlessDate(text, context.now));
  const dueDate = draft.dueDate ?? consumeDate('Due') ?? consumeDate('Scheduled');
  return {
    ...draft,
    done,
    dueDate,
    labels: [consumeValue('Project', String) ?? '', ...(draft.labels ?? [])],
    priority: consumeValue('Priority', readPriority) ?? priority ?? draft.priority,
    repeat: draft.repeat ?? consumeValue('Repeat', (rule) => readRepeatRule(rule, dueDate, context)),
    createdAt: toUtcTimestamp(consumeDate('Created'), context.zone) ?? draft.createdAt,
    completedAt: toUtcTimestamp(consumeDate('Done'), context.zone) ?? draft.completedAt,
    extraFields: [
      ...(draft.extraFields ?? []),
      ...[...metadata].map(
        ([name, value]): ExtraField => (name === 'Cancelled' && !value ? ['Status', name] : [name, value]),
      ),
    ],
    warnings: [
      ...warnings,
      ...warnUnreadValue('A date', metadata.get('Due')),
      ...warnUnsupportedRule(metadata.get('Repeat'), dueDate),
    ],
  };
}
