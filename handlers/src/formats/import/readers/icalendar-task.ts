import type { Priority } from '@todo-stack/shared-types';
import {
  type CalendarProperty,
  type CalendarTask,
  findProperty,
  getParameter,
  getPropertyText,
  splitListValue,
  unescapeText,
} from '../calendar/components.ts';
import {
  findOtherTriggers,
  listReadProperties,
  parseOwnUid,
  readOwnLabels,
  readOwnStructure,
} from '../calendar/own-properties.ts';
import { computeAlarmTime, computeEndDate, readDateProperty } from '../calendar/times.ts';
import { readNumber } from '../table/fields.ts';
import { splitWords, truncateSharedName } from '../text/strings.ts';
import type { ReadContext } from '../values/context.ts';
import { type Draft, type ExtraField, warnUnreadValue } from '../values/draft.ts';
import { readRepeatRule, warnUnsupportedRule } from '../values/repeats.ts';
import { toUtcTimestamp } from '../values/zones.ts';

const IGNORED_PROPERTIES =
  /^(DTSTAMP|LAST-MODIFIED|SEQUENCE|CLASS|TRANSP|X-(MOZ|APPLE|MICROSOFT|OC|EVOLUTION|KDE|ALT)-.*)$/;

const LABELS = new Map([
  ['', 'Text'],
  ['RRULE', 'Repeat'],
  ['DUE', 'Due'],
  ['STATUS', 'Status'],
  ['LOCATION', 'Location'],
  ['COMMENT', 'Comment'],
  ['PERCENT-COMPLETE', 'Percent complete'],
]);

/** A cancelled task also counts as done, and its status is kept in the notes. */
const FINISHED_STATUSES = splitWords('COMPLETED CANCELLED');

/** Apple's sentinel time for an alarm that is location-based or never fires. */
const NO_TIME = '19760401T005545Z';

/** Reads one VTODO. `tasks` has the file's tasks by their UID. */
export function readCalendarTask(
  task: CalendarTask,
  tasks: ReadonlyMap<string, CalendarTask>,
  context: ReadContext,
): Draft {
  const unconsumed = new Set(task.properties.filter(({ name }) => !IGNORED_PROPERTIES.test(name)));
  /** Returns the result of `read` for a property, and omits it from the notes unless that result is undefined. */
  function consumeProperty<Value>(
    name: string,
    read: (property: CalendarProperty) => Value | undefined,
  ): Value | undefined {
    const property = findProperty(task, name);
    const value = property && read(property);
    if (property && value !== undefined) unconsumed.delete(property);
    return value;
  }
  const consumeText = (name: string): string | undefined => consumeProperty(name, ({ value }) => unescapeText(value));
  const consumeDate = (name: string): string | undefined =>
    consumeProperty(name, (property) => readDateProperty(property, context));

  const uid = consumeText('UID')?.trim() ?? '';
  const start = consumeDate('DTSTART');
  const due = consumeDate('DUE') ?? consumeProperty('DURATION', (duration) => computeEndDate(start, duration));
  const completedAt = toUtcTimestamp(consumeDate('COMPLETED'), context.zone);
  const status = getPropertyText(task, 'STATUS').trim().toUpperCase();
  consumeProperty('STATUS', () => (status === 'COMPLETED' || status === 'NEEDS-ACTION' ? status : undefined));
  const percent = consumeProperty('PERCENT-COMPLETE', ({ value }) => [0, 100].find((bound) => bound === Number(value)));
  const dueProperty = findProperty(task, 'DUE');
  const zoneName = dueProperty && getParameter(dueProperty, 'TZID');
  const zone = context.findZone(zoneName ?? '');
  const unknownZone = zone ? undefined : zoneName;

  const ownId = parseOwnUid(uid);
  const structure = ownId === undefined ? {} : readOwnStructure(task, ownId, due, context);
  for (const name of ownId === undefined ? [] : listReadProperties(structure)) consumeText(name);
  // Our export lists the February dates of a monthly rule, which `structure.repeat` implies.
  for (const property of structure.repeat ? task.properties : []) {
    if (property.name === 'RDATE') unconsumed.delete(property);
  }
  const categories = task.properties.flatMap(({ name, value }) => (name === 'CATEGORIES' ? splitListValue(value) : []));
  const alarms = findOtherTriggers(task, structure, due)
    .filter(({ value }) => value.trim() !== NO_TIME)
    .map((trigger) => ({ text: trigger.value, time: computeAlarmTime(trigger, { start, due }, context) }));
  const reminder = alarms.find(({ time }) => time !== undefined);
  const findUnconsumed = (name: string): CalendarProperty | undefined =>
    unconsumed.values().find((property) => property.name === name);
  const rrule = findUnconsumed('RRULE');
  const rule = rrule?.value;
  // A rule counts from DTSTART, which serves as the due date of a series that has none.
  const repeat = readRepeatRule(rule ?? '', due ?? start, context, zone);
  const parentLink = unconsumed.values().find(isParentLink);
  const parent = parentLink && tasks.get(unescapeText(parentLink.value).trim());
  const read = [repeat && rrule, parent && parentLink];
  const isShifted = repeat && /BY/i.test(repeat.rule) && due && start && due.slice(0, 10) !== start.slice(0, 10);
  return {
    line: task.line,
    // A changed occurrence of a repeating task shares the UID of its series.
    sourceId: uid && uid + getPropertyText(task, 'RECURRENCE-ID'),
    own: ownId === undefined ? undefined : { id: ownId, structure },
    description: consumeText('SUMMARY') ?? '',
    notes: consumeText('DESCRIPTION'),
    priority: consumeProperty('PRIORITY', ({ value }) => readCalendarPriority(value)),
    createdAt: toUtcTimestamp(consumeDate('CREATED'), context.zone),
    ...(ownId === undefined ? { labels: categories, tags: categories } : readOwnLabels(task, categories)),
    dueDate: repeat ? repeat.start : due,
    done: status ? FINISHED_STATUSES.includes(status) : completedAt !== undefined || percent === 100,
    completedAt,
    remindAt: reminder?.time,
    repeat,
    row: task,
    parent,
    rank: readNumber(getPropertyText(task, 'X-APPLE-SORT-ORDER')),
    extraFields: [
      ['Start', start === due ? undefined : start],
      ['Time zone', unknownZone],
      ...alarms.map((alarm): ExtraField => ['Reminder', alarm === reminder ? '' : (alarm.time ?? alarm.text)]),
      ...[...unconsumed].flatMap((property): ExtraField[] =>
        property.name === 'CATEGORIES' ? [] : [[...toExtraField(property, tasks), read.includes(property)]],
      ),
      ...task.locations.map((location): ExtraField => ['Place', location]),
    ],
    warnings: [
      ...(repeat ? [] : warnUnsupportedRule(rule, due ?? start)),
      ...(isShifted ? [{ cause: 'A repeat rule now picks the due days, and not the days to start', value: rule }] : []),
      ...warnUnreadValue('An exception to a repeat rule', (findUnconsumed('EXDATE') ?? findUnconsumed('RDATE'))?.value),
      ...warnUnreadValue('A date', findUnconsumed('DUE')?.value),
      ...warnUnreadValue('A priority', findUnconsumed('PRIORITY')?.value),
      ...warnUnreadValue('A parent', parent ? undefined : parentLink?.value),
      ...warnUnreadValue('A time zone', unknownZone),
    ],
  };
}

function isParentLink(property: CalendarProperty): boolean {
  return property.name === 'RELATED-TO' && (getParameter(property, 'RELTYPE') ?? 'PARENT').toUpperCase() === 'PARENT';
}

function toExtraField(
  property: CalendarProperty,
  tasks: ReadonlyMap<string, CalendarTask>,
): [label: string, value: string] {
  const value = unescapeText(property.value);
  if (property.name === 'RELATED-TO') {
    const other = tasks.get(value.trim());
    return [
      isParentLink(property) ? 'Parent' : 'Related',
      other ? truncateSharedName(getPropertyText(other, 'SUMMARY')) : value,
    ];
  }
  if (/;ENCODING=BASE64/i.test(property.parameters)) return [property.name, 'an embedded file, not imported'];
  return [LABELS.get(property.name) ?? property.name, value];
}

/** RFC 5545's three levels: 1 to 4, 5, and 6 to 9. 0 is none. */
function readCalendarPriority(value: string): Priority | undefined {
  if (!/^\d$/.test(value.trim())) return undefined;
  const level = Number(value);
  return level === 0 || level === 5 ? 'normal' : level < 5 ? 'high' : 'low';
}
