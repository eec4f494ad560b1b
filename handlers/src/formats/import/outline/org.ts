import { type Line, splitWords } from '../text/strings.ts';
import { readAnyDate } from '../values/any-date.ts';
import type { ReadContext } from '../values/context.ts';
import { type Draft, type ExtraField, type ReaderEntry, warnUnreadValue } from '../values/draft.ts';
import { readRepeatRule, warnUnsupportedRule } from '../values/repeats.ts';
import { readPriority } from '../values/words.ts';
import { toUtcTimestamp } from '../values/zones.ts';
import { hasCheckbox, readListItem } from './list.ts';
import { measureIndent, OutlineBuilder } from './outline-builder.ts';

export const HEADLINE = /^\*+(?=[ \t])/;
export const PLANNING = /^\s*((DEADLINE|SCHEDULED|CLOSED): *[<[]|<\d{4}-\d\d-\d\d[^<>]*>\s*$)/;
export const DRAWER = /^\s*:[A-Z_-]{2,30}:\s*$/;
const TIMESTAMPS = /(?:(DEADLINE|SCHEDULED): *)?<(\d{4}-[^<>]{5,60})>|CLOSED: *\[([^[\]]{10,40})\]/g;
/** A day, the start of its time, and a repeater. */
const TIMESTAMP_PARTS =
  /^(\d{4}-\d\d-\d\d)(?: \p{L}+\.?)?( \d\d?:\d\d)?(-\d\d?:\d\d)?(?: (\.\+|\+\+?)(\d+[hdwmy]))?(.*)/u;
const TAGS = /(?<!\S):((?:[\p{L}\d_@#%-]+:)+)\s*$/u;
const LINK = /\[\[([^[\]]+)\](?:\[([^[\]]+)\])?\]/g;
/** Lines that Org generates below a headline, and its internal properties. */
const IGNORED_LINE = /^\s*(- State +"|CLOCK: |:(ID|CUSTOM_ID|LAST_REPEAT|STYLE|ARCHIVE_\w+|REPEAT_TO_STATE):|#( |$))/i;

/** Whether each keyword means done. Logseq shares them. */
export const KEYWORDS: ReadonlyMap<string, boolean> = new Map([
  ...splitWords('TODO NEXT WAITING WAIT HOLD STARTED DOING NOW LATER SOMEDAY IN-PROGRESS').map(
    (word) => [word, false] as const,
  ),
  ...splitWords('DONE CANCELLED CANCELED').map((word) => [word, true] as const),
]);

/** Every headline is a todo, and so is each check box below one. */
export function readOrg(lines: Line[], context: ReadContext): ReaderEntry[] {
  const outline = new OutlineBuilder();
  const keywords = new Map([...KEYWORDS, ...lines.flatMap(({ text }) => parseKeywordDeclaration(text))]);
  let [headline, level, openBlock]: [Draft | undefined, number, string | undefined] = [undefined, 0, undefined];
  for (const line of lines) {
    const [{ text }, [stars]] = [line, HEADLINE.exec(line.text) ?? []];
    const [, property, value] = /^\s*:([\w-]+): +(.+)/.exec(text) ?? [];
    if (stars) {
      [level, openBlock] = [stars.length, undefined];
      headline = outline.addDraft(readHeadline(line.line, text.slice(level).trim(), keywords, context), level);
    } else if (/^\s*(:END:|#\+END_)/i.test(text)) openBlock = undefined;
    else if (DRAWER.test(text) || /^\s*#\+BEGIN_/i.test(text)) openBlock = text.trim().toUpperCase();
    else if (openBlock?.startsWith('#')) outline.addNote(headline, line);
    else if (IGNORED_LINE.test(text) || /^\s*#\+\w+:/.test(text)) continue;
    else if (openBlock && property) headline?.extraFields?.push([property, value]);
    else if (hasCheckbox(text)) outline.addDraft(readListItem(line, context), level + 1 + measureIndent(text));
    else if (!headline || !PLANNING.test(text) || !applyPlanningLine(headline, text, context)) {
      outline.addNote(outline.findParent(level + 1 + measureIndent(text)), line);
    }
  }
  return outline.entries;
}

/** In "#+TODO: TODO(t) WAIT | DONE", the done keywords follow "|". Without "|", only the last one means done. */
function parseKeywordDeclaration(text: string): [string, boolean][] {
  const [, list] = /^#\+(?:SEQ_|TYP_)?TODO:(.+)/i.exec(text) ?? [];
  const keywords = list ? splitWords(list.replace(/\([^()]*\)/g, '')) : [];
  const firstDoneIndex = keywords.includes('|') ? keywords.indexOf('|') : keywords.length - 1;
  return keywords.map((word, index) => [word, index >= firstDoneIndex]);
}

/** Takes a keyword and a priority off the start of a title. */
export function extractKeywordAndPriority(
  title: string,
  keywords = KEYWORDS,
): Pick<Draft, 'description' | 'done' | 'priority'> & { extraFields: ExtraField[] } {
  const [word = ''] = title.split(/\s/, 1);
  const done = keywords.get(word);
  const rest = title.slice(done === undefined ? 0 : word.length).trim();
  const [cookie = '', letter = ''] = /^\[#([A-Z1-9])\]\s*/.exec(rest) ?? [];
  const isCustomStatus = done !== undefined && word !== 'TODO' && word !== 'DONE';
  const priority = cookie ? (readPriority(letter) ?? 'low') : undefined;
  return {
    description: rest.slice(cookie.length),
    done,
    priority,
    extraFields: isCustomStatus ? [['Status', word]] : [],
  };
}

function readHeadline(line: number, text: string, keywords: typeof KEYWORDS, context: ReadContext): Draft {
  const tags = TAGS.exec(text);
  const draft = {
    line,
    tags: tags?.[1]?.split(':'),
    warnings: [],
    ...extractKeywordAndPriority(text.slice(0, tags?.index), keywords),
  };
  const title = draft.description
    .replace(/\[\d*(%|\/\d*)\]/g, '')
    .replace(LINK, (_, target: string, label?: string) => {
      if (label) draft.extraFields.push(['Link', target]);
      return label ?? target;
    });
  const timestamps = title.match(TIMESTAMPS)?.join(' ');
  const isRead = timestamps && applyPlanningLine(draft, timestamps, context);
  return {
    ...draft,
    description: (isRead ? title.replace(TIMESTAMPS, '') : title).replace(/\s+/g, ' ').trim() || title,
  };
}

/** Sets the dates of the planning line `text` on `draft`. Returns true if nothing in `text` is left unread. */
export function applyPlanningLine(draft: Draft, text: string, context: ReadContext): boolean {
  const timestamps = [...text.matchAll(TIMESTAMPS)];
  const [, closedDay = '', closedTime = ''] =
    TIMESTAMP_PARTS.exec(timestamps.find((timestamp) => timestamp[3])?.[3] ?? '') ?? [];
  draft.completedAt ??= toUtcTimestamp(readAnyDate(closedDay + closedTime), context.zone);
  const active = timestamps.filter((timestamp) => timestamp[2]);
  const [, , timestamp] = active.find(([, word]) => word === 'DEADLINE') ?? active[0] ?? [];
  const [, day = '', time = '', end, repeaterKind, rule = '', remainder] = TIMESTAMP_PARTS.exec(timestamp ?? '') ?? [];
  const dueDate = draft.dueDate ? undefined : readAnyDate(day + time);
  const repeat = readRepeatRule(repeaterKind === '.+' ? `${rule} when done` : rule, dueDate, context);
  if (dueDate) Object.assign(draft, { dueDate, repeat });
  draft.warnings?.push(
    ...warnUnreadValue('A date', draft.dueDate ? '' : timestamp),
    ...warnUnsupportedRule(repeat ? '' : rule, dueDate),
  );
  const isTimestampRead = !timestamp || (dueDate && active.length === 1 && !end && !remainder && (repeat || !rule));
  return Boolean(isTimestampRead) && text.replace(TIMESTAMPS, '').trim() === '';
}
