import { readFile, stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { IMPORT_LIMITS, ImportJob, ImportPreview } from '@todo-stack/shared-types';
import { getErrorCode, UserError } from '../../local/src/lib/errors.ts';
import { type ApiClient, parseApiResponse } from './api-client.ts';
import { CONNECTION_FLAGS, connectToStack } from './connect.ts';
import { printImportPreview, printImportReport, replaceQueryParametersWithFlags } from './import-report.ts';
import { parseArguments } from './options.ts';

const POLL_INTERVAL_MS = 400;
const PROGRESS_BAR_WIDTH = 30;

export async function runImportCommand(args: string[]): Promise<void> {
  const stringFlag = { type: 'string' } as const;
  const { flags, operand: file } = parseArguments(
    args,
    {
      ...CONNECTION_FLAGS,
      'dry-run': { type: 'boolean' },
      format: stringFlag,
      'date-order': stringFlag,
      encoding: stringFlag,
      columns: stringFlag,
      header: stringFlag,
      'no-header': { type: 'boolean' },
    },
    'FILE',
  );
  const body = await readUpload(file);
  const api = await connectToStack(flags);

  const query = new URLSearchParams({
    dryRun: String(flags['dry-run'] ?? false),
    format: flags.format ?? '',
    dateOrder: flags['date-order'] ?? '',
    encoding: flags.encoding ?? '',
    columns: flags.columns ?? '',
    header: flags['no-header'] ? 'false' : (flags.header ?? ''),
    list: flags.list ?? '',
  });
  // With a text content type, the gateway would corrupt any bytes that are not valid UTF-8.
  const response = await api('POST', `/imports?${query}`, {
    body,
    headers: { 'content-type': 'application/octet-stream' },
  });
  try {
    if (flags['dry-run']) printImportPreview(parseApiResponse(response, 200, ImportPreview));
    else await pollImportJob(api, parseApiResponse(response, 202, ImportJob), flags.list);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(replaceQueryParametersWithFlags(error.message));
  }
}

async function readUpload(file: string): Promise<Buffer<ArrayBuffer>> {
  try {
    if ((await stat(file)).size <= IMPORT_LIMITS.bytes) return await readFile(file);
  } catch (error) {
    throw new UserError(`Cannot read ${file} (${getErrorCode(error)}).`);
  }
  throw new UserError(`${file} is larger than ${IMPORT_LIMITS.bytes / 2 ** 20} MiB. Split it, and import each part.`);
}

async function pollImportJob(api: ApiClient, initialJob: ImportJob, list = ''): Promise<void> {
  let job = initialJob;
  while (job.status === 'pending' || job.status === 'running') {
    const processedCount = job.imported + job.skipped;
    const filledWidth = Math.round((PROGRESS_BAR_WIDTH * processedCount) / Math.max(1, job.total));
    if (process.stderr.isTTY)
      process.stderr.write(
        `\r[${'#'.repeat(filledWidth).padEnd(PROGRESS_BAR_WIDTH, '-')}] ${processedCount}/${job.total}`,
      );
    await sleep(POLL_INTERVAL_MS);
    job = parseApiResponse(await api('GET', `/imports/${job.id}?${new URLSearchParams({ list })}`), 200, ImportJob);
  }
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  console.log(
    `Imported ${job.imported} of ${job.total} todos (${job.format}).${job.skipped ? ` ${job.skipped} were imported before.` : ''}`,
  );
  printImportReport(job);
  if (job.status === 'failed')
    throw new UserError('The import stopped early. Run it again, and it carries on where it stopped.');
}
