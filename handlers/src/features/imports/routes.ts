import type { ImportJob, ImportPreview } from '@todo-stack/shared-types';
import type { Handlers } from '../../access/authorize-request.ts';
import type { ParsedFile } from '../../formats/import/collect.ts';
import { parseFile } from '../../formats/import/parse-file.ts';
import { ApiError, invalid, notFound } from '../../platform/api-error.ts';
import { countReplyBytes, json, MAX_REPLY_BYTES } from '../../platform/http/reply.ts';
import { buildLocationUrl, getPathParameter, parseRequestQuery, readUploadBody } from '../../platform/http/request.ts';
import type { Table } from '../../platform/table/table.ts';
import { withValidAssignee } from './assignee.ts';
import type { RowStore } from './row-store.ts';
import { type ImportPlan, planImport, readImport, startImport } from './start.ts';

export function createImportRoutes(table: Table, rowStore: RowStore): Handlers<'createImport' | 'getImport'> {
  return {
    async createImport(request, caller) {
      const { dryRun, ...options } = parseRequestQuery(request);
      // An import cannot be undone, so "?dryRun" or "?dry_run=true" must not start one.
      const parameterNames = Object.keys(request.event.queryStringParameters ?? {});
      if (dryRun === undefined && parameterNames.some((name) => /^dry[-_]?run$/i.test(name)))
        throw invalid({ dryRun: 'must be given as dryRun=true or dryRun=false' });
      const bytes = requireIntactUpload(readUploadBody(request), request.event.isBase64Encoded);
      const file = await parseFile(bytes, { ...options, timeZone: caller.profile.timeZone, now: Date.now() });
      if (dryRun) {
        const plan = await planImport(table, caller.partition, file);
        return json(
          200,
          buildImportPreview(file, { ...plan, todos: plan.todos.map((row) => withValidAssignee(row, caller.list)) }),
        );
      }
      const job = await startImport(table, rowStore, caller, file);
      return json(202, truncateProblems(job), {
        location: buildLocationUrl(request, `/imports/${job.id}`, caller.partition),
      });
    },

    async getImport(request, { partition }) {
      const job = await readImport(table, partition, getPathParameter(request, 'id'));
      if (!job) throw notFound('import');
      return json(200, truncateProblems(job));
    },
  };
}

/**
 * With a text Content-Type, the gateway decodes the body as UTF-8 and replaces invalid bytes with U+FFFD. Throws
 * `unreadable_file` if that has corrupted `bytes`.
 */
function requireIntactUpload(bytes: Buffer, passedAsBinary: boolean): Buffer {
  const lastReplacementIndex = passedAsBinary ? -1 : bytes.lastIndexOf('\ufffd');
  if (lastReplacementIndex < 0) return bytes;
  // UTF-16 is still readable if only its byte-order mark was replaced.
  if (lastReplacementIndex === 3 && bytes.indexOf('\ufffd') === 0 && bytes.includes(0)) return bytes.subarray(6);
  throw new ApiError(
    'unreadable_file',
    'The file is not UTF-8, and was damaged on its way here as text. Send it with Content-Type: application/octet-stream.',
  );
}

function buildImportPreview(
  { format, encoding, columns }: ParsedFile,
  { todos, report, previousJob }: ImportPlan,
): ImportPreview {
  const { problems, warnings } = report;
  const isDuplicate = previousJob?.status === 'done' || undefined;
  const summary = {
    format,
    encoding,
    columns,
    isDuplicate,
    total: todos.length,
    warnings,
    problemCount: problems.length,
  };
  const availableBytes = getRemainingReplyBytes(summary);
  const includedProblems = takeWithinBytes(problems, availableBytes / 2);
  return {
    ...summary,
    todos: takeWithinBytes(todos, availableBytes - includedProblems.bytes).items,
    problems: includedProblems.items,
  };
}

function truncateProblems(job: ImportJob): ImportJob {
  return { ...job, problems: takeWithinBytes(job.problems, getRemainingReplyBytes(job.warnings)).items };
}

function getRemainingReplyBytes(value: object): number {
  return MAX_REPLY_BYTES - countReplyBytes(JSON.stringify(value));
}

function takeWithinBytes<T>(items: T[], availableBytes: number): { items: T[]; bytes: number } {
  let bytes = 0;
  const endIndex = items.findIndex((item) => {
    bytes += countReplyBytes(JSON.stringify(item)) + 1;
    return bytes > availableBytes;
  });
  return { items: endIndex < 0 ? items : items.slice(0, endIndex), bytes };
}
