import type { ImportedTodo, ImportProblem } from '@todo-stack/shared-types';
import { computeSha256 } from '../../platform/hash.ts';
import { buildContent, buildTaggedContent, validateContent } from './content.ts';
import { IdAllocator } from './ids/id-allocator.ts';
import { checkNotesSize, checkRowCount } from './text/errors.ts';
import type { ReadContext } from './values/context.ts';
import { type Draft, type FilePart, isDraft, type TodoContent } from './values/draft.ts';
import { warnIfNeverOccurs } from './values/repeats.ts';
import { WarningCollector } from './warning-collector.ts';

export interface ParsedRow {
  todo: ImportedTodo;
  line: number;
  part?: string;
  /**
   * The legacy id (see `ids/`), which is the same in every release. Equals `todo.id` unless the row has a `stableKey`.
   */
  releasedId: string;
}

export interface ParsedFile extends Pick<FilePart, 'format' | 'encoding' | 'columns'> {
  rows: ParsedRow[];
  /** The rejected rows, in line order. */
  problems: ImportProblem[];
  warnings: WarningCollector;
  /** The same for the same file, whenever and in whichever time zone it is read. */
  fingerprint: string;
}

interface AcceptedRow extends ParsedRow {
  draft: Draft;
  legacyContent: TodoContent;
}

/** Converts each draft into a valid todo with an id, or into an `ImportProblem`. */
export function collectRows(parts: [FilePart, ...FilePart[]], context: ReadContext): ParsedFile {
  const idAllocator = new IdAllocator();
  const warnings = new WarningCollector();
  const rows: AcceptedRow[] = [];
  const problems: ImportProblem[] = [];
  let notesLength = 0;

  function acceptDraft(draft: Draft, { format, name }: FilePart): ImportProblem | undefined {
    const { line, legacyDraft = draft, stableKey, repeat, own } = draft;
    const content = buildTaggedContent(draft);
    const legacyContent = buildContent(legacyDraft);
    notesLength += Math.max(content.notes?.length ?? 0, legacyContent.notes?.length ?? 0);
    checkNotesSize(notesLength);
    const message = validateContent(content);
    if (message) return { line, message };
    const releasedId = idAllocator.allocateLegacyId(format, legacyDraft, legacyContent);
    const id = stableKey ? idAllocator.allocateId([format, 'lasting', stableKey]) : releasedId;
    const todo = { id, ...content, ...(repeat && { repeat }), ...own?.structure };
    checkRowCount(rows.push({ todo, line, part: name, releasedId, draft, legacyContent }));
    for (const warning of [...(draft.warnings ?? []), ...warnIfNeverOccurs(todo, context)])
      warnings.add({ line, ...warning }, name);
    return undefined;
  }

  for (const part of parts) {
    const partProblems: ImportProblem[] = [];
    for (const entry of part.entries) {
      const outcome = isDraft(entry) ? acceptDraft(entry, part) : entry;
      if (outcome && 'cause' in outcome) warnings.add(outcome, part.name);
      else if (outcome)
        partProblems.push(part.name ? { ...outcome, message: `${part.name}: ${outcome.message}` } : outcome);
    }
    for (const problem of partProblems.sort((a, b) => a.line - b.line)) problems.push(problem);
  }

  const fingerprint = computeFingerprint(rows);
  linkParents(rows, warnings);
  assignPositions(rows, fingerprint);
  const { format, encoding, columns } = parts[0];
  return {
    format,
    encoding,
    columns,
    rows: rows.map(({ todo, line, part, releasedId }) => ({ todo, line, part, releasedId })),
    problems,
    warnings,
    fingerprint,
  };
}

function computeFingerprint(rows: AcceptedRow[]): string {
  const todos = rows.map(({ releasedId, legacyContent }) => ({ id: releasedId, ...legacyContent }));
  const omitZonedTimes = (name: string, value: unknown): unknown =>
    ['remindAt', 'createdAt', 'completedAt'].includes(name) ? undefined : value;
  return computeSha256(JSON.stringify(todos, omitZonedTimes)).slice(0, 32);
}

function linkParents(rows: AcceptedRow[], warnings: WarningCollector): void {
  const idsByRow = new Map(rows.map(({ draft, todo }) => [draft.row, todo.id]));
  for (const { draft, todo, line, part } of rows) {
    if (!draft.parent) continue;
    const parentId = idsByRow.get(draft.parent);
    if (parentId && parentId !== todo.id) todo.parentId = parentId;
    else
      warnings.add(
        { cause: 'A subtask stands alone, as its parent was left out', line, value: todo.description },
        part,
      );
  }
}

/**
 * Groups the todos by source list and sorts them by `rank` if all have one, and otherwise keeps the row order. A prefix
 * of `fingerprint` keeps two files from interleaving, and "n" sorts after the positions that the app generates. Rows of
 * our own exports keep their `position`, or have none.
 */
function assignPositions(rows: AcceptedRow[], fingerprint: string): void {
  const foreignRows = rows.filter(({ draft }) => !draft.own?.id && !draft.own?.structure.position);
  const isRanked = foreignRows.every(({ draft }) => draft.rank !== undefined);
  const lists = [...Map.groupBy(foreignRows, ({ draft }) => draft.labels?.[0]).values()];
  const ordered = isRanked
    ? lists.flatMap((list) => list.sort((a, b) => Number(a.draft.rank) - Number(b.draft.rank)))
    : foreignRows;
  for (const [index, { todo }] of ordered.entries()) {
    todo.position = `n${fingerprint.slice(0, 4)}${String(index).padStart(5, '0')}V`;
  }
}
