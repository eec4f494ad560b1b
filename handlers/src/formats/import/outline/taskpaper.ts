import { MAX_LINE_LENGTH } from '../readers/todo-txt.ts';
import type { Line } from '../text/strings.ts';
import { extractDoneMarker } from '../values/checkboxes.ts';
import type { ReadContext } from '../values/context.ts';
import type { Draft, ReaderEntry } from '../values/draft.ts';
import { readInlineMetadata } from './inline-metadata.ts';
import { HORIZONTAL_RULE, isListItem, readListTitle } from './list.ts';
import { measureIndent, OutlineBuilder } from './outline-builder.ts';

const TAG = /(?<!\S)@([\p{L}\d][\p{L}\d_.-]{0,49})(?:\(([^()]{0,200})\))?(?!\S)/gu;

/** The name of a project, if the line is one. Tags may follow its colon. */
export function readProjectName(text: string): string | undefined {
  const untagged = isListItem(text) ? '' : text.replace(TAG, '').trim();
  return untagged.endsWith(':') ? (readListTitle(untagged) ?? untagged.slice(0, -1)) : undefined;
}

/** A line that ends in a colon is a project, one that starts with a dash is a task, and any other is a note. */
export function readTaskPaper(lines: Line[], context: ReadContext): ReaderEntry[] {
  const outline = new OutlineBuilder();
  for (const line of lines.filter(({ text }) => !HORIZONTAL_RULE.test(text) && !/^\s*＿+\s*$/.test(text))) {
    const depth = measureIndent(line.text);
    const project = outline.findParent(depth) ? undefined : readProjectName(line.text);
    if (project !== undefined) outline.addHeading(project, depth);
    else if (isListItem(line.text)) outline.addDraft(readTask(line, context), depth);
    else outline.addNote(outline.findParent(depth) ?? outline.findParent(depth + 1), line);
  }
  return outline.entries;
}

/** A tag is removed from the title, unless it has no value and is inside the sentence. */
function readTask({ line, text }: Line, context: ReadContext): Draft {
  if (text.length > MAX_LINE_LENGTH) return { line, description: text };
  return readInlineMetadata(text.trim().replace(/^[-*+•]\s*/, ''), context, (rest) => {
    const tags = [...rest.matchAll(TAG)];
    const sentenceEnd = rest.replace(TAG, (tag) => ' '.repeat(tag.length)).trimEnd().length;
    const title = rest
      .slice(0, sentenceEnd || undefined)
      .replace(TAG, (tag, _, value) => (value === undefined ? tag : ''));
    return extractDoneMarker({
      line,
      description: title.replace(/\s+/g, ' ').trim(),
      tags: tags.flatMap(([, name = '', value]) => (value === undefined ? name : [])),
      extraFields: tags.map(([, name = '', value]) => [name, value]),
    });
  });
}
