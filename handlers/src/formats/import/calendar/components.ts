import { checkRowCount } from '../text/errors.ts';
import { enumerateLines } from '../text/strings.ts';

// Content lines are parsed here because the permissively licensed iCalendar parsers give no line numbers, and convert
// every date to a Date, which cannot hold a floating time and turns 31 February into 3 March.

export interface CalendarProperty {
  /** In capitals. Empty for a line that is not a property. */
  name: string;
  parameters: string;
  value: string;
}

export interface CalendarTask {
  line: number;
  properties: CalendarProperty[];
  /** The TRIGGER of each VALARM. */
  triggers: CalendarProperty[];
  /** The locations of Apple's location-based alarms. */
  locations: string[];
  /** Why the task cannot be used. */
  error?: string;
}

export interface ParsedCalendar {
  tasks: CalendarTask[];
  /** Events and journal entries. */
  others: { line: number; uid?: string }[];
}

/** Far more than a real task has. The bound keeps one hostile task from filling the memory. */
const MAX_PROPERTIES = 1000;

const UNCLOSED_MESSAGE = 'The task has no END:VTODO.';

const ENTRY_COMPONENTS = ['VTODO', 'VEVENT', 'VJOURNAL'];

export function looksLikeCalendar(text: string): boolean {
  return /^[ \t]*BEGIN:(VCALENDAR|VTODO)[ \t]*$/im.test(text.trimStart().slice(0, 1024));
}

export function readComponents(text: string): ParsedCalendar {
  const calendar: ParsedCalendar = { tasks: [], others: [] };
  let task: CalendarTask | undefined;
  let otherEntry: ParsedCalendar['others'][number] | undefined;
  let depth = 0;

  for (const [line, content] of unfoldLines(text)) {
    const property = parseProperty(content);
    const component = property.name === 'BEGIN' || property.name === 'END' ? property.value.trim().toUpperCase() : '';
    if (ENTRY_COMPONENTS.includes(component) || component === 'VCALENDAR') {
      // Entries do not nest, so any boundary ends the current one, even if its own END is missing.
      if (task && (property.name !== 'END' || component !== 'VTODO')) task.error = UNCLOSED_MESSAGE;
      task = undefined;
      otherEntry = undefined;
      depth = 0;
      if (property.name === 'END' || component === 'VCALENDAR') continue;
      if (component === 'VTODO') {
        task = { line, properties: [], triggers: [], locations: [] };
        checkRowCount(calendar.tasks.push(task));
      } else {
        otherEntry = { line };
        calendar.others.push(otherEntry);
      }
    } else if (component) {
      depth = Math.max(depth + (property.name === 'BEGIN' ? 1 : -1), 0);
    } else if (task && task.properties.length + task.triggers.length + task.locations.length >= MAX_PROPERTIES) {
      task.error = `The task has more than ${MAX_PROPERTIES} properties.`;
    } else if (depth > 0) {
      if (property.name === 'TRIGGER') task?.triggers.push(property);
      if (property.name === 'X-APPLE-STRUCTURED-LOCATION') task?.locations.push(readLocation(property));
    } else {
      task?.properties.push(property);
      if (otherEntry && property.name === 'UID') otherEntry.uid = property.value.trim();
    }
  }
  if (task) task.error = UNCLOSED_MESSAGE;
  return calendar;
}

export function getParameter(
  property: CalendarProperty,
  name: 'TZID' | 'RELATED' | 'RELTYPE' | 'X-TITLE',
): string | undefined {
  const match = new RegExp(`;${name}=(?:"([^"]*)"|([^;]*))`, 'i').exec(property.parameters);
  return match?.[1] ?? match?.[2];
}

function readLocation(property: CalendarProperty): string {
  return unescapeText(getParameter(property, 'X-TITLE') ?? property.value);
}

export function findProperty(task: CalendarTask, name: string): CalendarProperty | undefined {
  return task.properties.find((property) => property.name === name);
}

export function getPropertyText(task: CalendarTask, name: string): string {
  return unescapeText(findProperty(task, name)?.value ?? '');
}

export function unescapeText(value: string): string {
  return value.replace(/\\([\\;,:nN])/g, (_, character: string) => (/n/i.test(character) ? '\n' : character));
}

/** The items of a list such as CATEGORIES, in which only a comma that is not escaped separates. */
export function splitListValue(value: string): string[] {
  const separated = value.replace(/\\.|,/g, (match) => (match === ',' ? '\n' : match));
  return separated.split('\n').map(unescapeText);
}

function* unfoldLines(text: string): Generator<[line: number, content: string]> {
  let pending: [number, string] | undefined;
  for (const [line, content] of enumerateLines(text)) {
    if (pending && (content.startsWith(' ') || content.startsWith('\t'))) {
      pending[1] += content.slice(1);
    } else if (content.trim() !== '') {
      if (pending) yield pending;
      pending = [line, content];
    }
  }
  if (pending) yield pending;
}

/** The value starts at the first colon that is outside a quoted parameter. */
function parseProperty(content: string): CalendarProperty {
  const name = /^\s*([\w-]+)(?=[;:])/.exec(content);
  let isQuoted = false;
  for (let index = name?.[0].length ?? 0; name && index < content.length; index++) {
    if (content[index] === '"') isQuoted = !isQuoted;
    if (content[index] !== ':' || isQuoted) continue;
    const parameters = content.slice(name[0].length, index);
    return { name: name[0].trim().toUpperCase(), parameters, value: content.slice(index + 1) };
  }
  return { name: '', parameters: '', value: content };
}
