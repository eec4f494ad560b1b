import { computed, Injectable, inject, signal } from '@angular/core';
import { ApiError, getFieldErrors, hasCode, sleep } from '@todo-stack/sdk';
import {
  getQualifiedTodoId,
  IMPORT_LIMITS,
  type ImportColumn,
  ImportJob,
  ImportPreview,
  type ImportQuery,
  routes,
} from '@todo-stack/shared-types';
import type * as v from 'valibot';
import { Api } from '../../platform/api/api';
import { Syncer } from '../../state/sync/syncer';
import { TodoStore } from '../../state/todos/todo-store';
import { Submission } from '../../ui/submission';

const POLL_INTERVAL_MS = 700;

export type ReadOptions = Omit<v.InferInput<typeof ImportQuery>, 'dryRun'>;

export function isImportInProgress({ status }: ImportJob): boolean {
  return status === 'pending' || status === 'running';
}

/** The state of one file's import, from preview to completion. It continues while the user is on another page. */
@Injectable({ providedIn: 'root' })
export class Importer {
  private readonly api = inject(Api);
  private readonly syncer = inject(Syncer);
  private readonly store = inject(TodoStore);

  readonly submission = signal(new Submission());
  readonly listId = signal<string | undefined>(undefined);
  readonly file = signal<File | undefined>(undefined);
  readonly options = signal<ReadOptions>({});
  /** Whether the file's dates are valid in both day-month and month-day order. */
  readonly hasAmbiguousDates = signal(false);
  /** The option that the server could not detect from the file. */
  readonly missingOption = signal<'encoding' | 'columns' | undefined>(undefined);
  /** Kept when a preview fails, so that the user can correct a rejected mapping. */
  readonly columns = signal<ImportColumn[] | undefined>(undefined);
  readonly preview = signal<ImportPreview | undefined>(undefined);
  readonly job = signal<ImportJob | undefined>(undefined);
  /** How many todos importing would add. A row that was imported before has the id of its todo. */
  readonly newCount = computed(() => {
    const { total = 0, todos = [], isDuplicate } = this.preview() ?? {};
    if (isDuplicate) return 0;
    return (
      total - todos.filter(({ id }) => this.store.byKey().has(getQualifiedTodoId({ id, listId: this.listId() }))).length
    );
  });

  /** Resets the import state and previews `file`, if it is defined. */
  async selectFile(file: File | undefined): Promise<void> {
    this.file.set(file);
    this.hasAmbiguousDates.set(false);
    this.missingOption.set(undefined);
    this.columns.set(undefined);
    this.job.set(undefined);
    await this.loadPreview({});
  }

  /** Merges `options` into the current options and reloads the preview. */
  updateOptions(options: ReadOptions): void {
    void this.loadPreview({ ...this.options(), ...options });
  }

  setColumns(columns: ImportColumn[]): void {
    this.columns.set(columns);
    this.missingOption.set(undefined);
    // The trailing comma distinguishes a mapping with no fields from an absent `columns` option.
    this.updateOptions({ columns: columns.map(({ field }) => `${field ?? ''},`).join('') });
  }

  private async loadPreview(options: ReadOptions): Promise<void> {
    const body = this.file();
    const submission = new Submission();
    this.submission.set(submission);
    this.options.set(options);
    this.preview.set(undefined);
    if (!body) return;
    await submission.run(async () => {
      // The gateway would reject a much larger file with a response that a browser cannot read.
      if (body.size > IMPORT_LIMITS.bytes)
        throw new ApiError(`A file can be ${IMPORT_LIMITS.bytes / 2 ** 20} MiB at most.`);
      const input = { list: this.listId(), body, query: { ...options, dryRun: 'true' as const } };
      // The response for an earlier file or options may arrive after this one.
      const isCurrent = (): boolean => this.submission() === submission;
      try {
        const preview = await this.api.read(routes.createImport, ImportPreview, input);
        if (isCurrent()) this.setPreview(preview);
      } catch (error) {
        if (isCurrent()) await this.handlePreviewError(error);
      }
    });
  }

  private setPreview(preview: ImportPreview): void {
    this.preview.set(preview);
    this.columns.set(preview.columns);
    if (this.missingOption() === 'encoding' || !preview.columns) this.missingOption.set(undefined);
  }

  /** Prompts for an option if `error` is one that the user can resolve, and rethrows any other. */
  private async handlePreviewError(error: unknown): Promise<void> {
    const { encoding, columns } = hasCode(error, 'unreadable_file') ? getFieldErrors(error) : {};
    if (hasCode(error, 'ambiguous_dates')) this.hasAmbiguousDates.set(true);
    else if (encoding) this.missingOption.set('encoding');
    else if (columns && !this.options().columns) {
      this.missingOption.set('columns');
      await this.loadPreview({ ...this.options(), columns: 'description' });
    } else throw error;
  }

  /** Idempotent: the server recognizes the same file, and resumes or reports its import. */
  async start(): Promise<void> {
    const body = this.file();
    if (!body) return;
    await this.submission().run(async () => {
      const list = this.listId();
      let job = await this.api.read(routes.createImport, ImportJob, { list, body, query: this.options() });
      while (this.file() === body && isImportInProgress(job)) {
        this.job.set(job);
        await sleep(POLL_INTERVAL_MS);
        job = await this.api.read(routes.getImport, ImportJob, { list, params: { id: job.id } });
      }
      await this.syncer.refresh();
      if (this.file() === body) this.job.set(job);
    });
  }
}
