import { collectFieldErrors, MAX_TAGS, TODO_LIMITS, TodoInput } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { normalizeText, quoteValue } from './text/strings.ts';
import type { Draft, ExtraField, TodoContent } from './values/draft.ts';

/** Builds a draft's content, including `tags`. Tags that are invalid or exceed `MAX_TAGS` go into the notes. */
export function buildTaggedContent(draft: Draft): TodoContent {
  const tags = new Map<string, string>();
  const toTagName = (label: string): string => (draft.own ? label : normalizeText(label).replace(/^[#@](?=\S)/, ''));
  for (const name of draft.tags?.map(toTagName) ?? []) {
    const canAdd = tags.size < MAX_TAGS && !tags.has(name.toLowerCase());
    if (canAdd && v.is(TodoInput.entries.tags, [name])) tags.set(name.toLowerCase(), name);
  }
  const draftWithUnreadFields = { ...draft, extraFields: draft.extraFields?.filter(([, , isRead]) => !isRead) };
  const content = buildContent(draftWithUnreadFields, (label) => tags.has(toTagName(label).toLowerCase()), draft.tags);
  return tags.size > 0 ? { ...content, tags: [...tags.values()] } : content;
}

/** Builds a draft's content without `tags`. With the default arguments, the result is hashed into the legacy id. */
export function buildContent(
  draft: Draft,
  isTag = (_label: string): boolean => false,
  tags: string[] = [],
): TodoContent {
  const normalize = draft.own ? String : normalizeText;
  const labels = [...new Set(draft.labels?.map((label) => normalize(label)))].filter((label) => label !== '');
  const category = [...(labels[0] ?? '')].length <= TODO_LIMITS.category ? labels.shift() : undefined;
  const otherLabels = new Set([...labels, ...tags.map((tag) => normalize(tag))]);
  const remainingLabels = [...otherLabels].filter((label) => label !== '' && label !== category && !isTag(label));
  const extraText = formatExtraFields([['Labels', remainingLabels.join(', ')], ...(draft.extraFields ?? [])]);
  const notes = [normalize(draft.notes ?? ''), extraText].filter((part) => part !== '').join('\n\n');
  const { dueDate, remindAt, createdAt, completedAt, done = false } = draft;
  const { version = 0, updatedAt } = draft.own ?? {};
  return {
    description: normalize(draft.description),
    priority: draft.priority ?? 'normal',
    ...(dueDate && { dueDate }),
    ...(notes && { notes }),
    ...(category && { category }),
    done,
    ...(remindAt && { remindAt }),
    ...(Number.isSafeInteger(version) && version > 0 && { version }),
    ...(createdAt && { createdAt }),
    ...(updatedAt && { updatedAt }),
    ...(done && completedAt && { completedAt }),
  };
}

function formatExtraFields(extraFields: ExtraField[]): string {
  const lines = extraFields.map(([label, value = '']) => {
    const text = normalizeText(value);
    return text && `${normalizeText(label)}: ${text}`;
  });
  return lines.filter((line) => line !== '').join('\n');
}

/** Returns an error message, or undefined if `content` is a valid todo. */
export function validateContent(content: TodoContent): string | undefined {
  if (content.description.trim() === '') {
    return content.notes ? `There is no title, only ${quoteValue(content.notes)}.` : 'There is no title.';
  }
  const { issues } = v.safeParse(TodoInput, content);
  if (!issues) return undefined;
  const errors = Object.entries(collectFieldErrors(issues)).map(([field, message]) => `${field} ${message}`);
  return `${quoteValue(content.description)}: ${errors.join('; ')}.`;
}
