import { Component, computed, inject } from '@angular/core';
import { RouterLink } from '@angular/router';
import { IonButton, IonIcon, IonRouterLink } from '@ionic/angular';
import type { ImportJob } from '@todo-stack/shared-types';
import { Failure } from '../../ui/failure';
import { Section } from '../../ui/section';
import { Skeleton } from '../../ui/skeleton';
import { formatCount } from '../../ui/text-format';
import { TodoMeta } from '../shared/todo-meta';
import { buildListViewQuery } from '../views/views';
import { DropZone } from './drop-zone';
import { ImportColumns } from './import-columns';
import { ImportOptions } from './import-options';
import { ImportReport } from './import-report';
import { Importer, isImportInProgress } from './importer';

const PREVIEW_ROWS = 6;

@Component({
  selector: 'app-import-section',
  imports: [
    DropZone,
    Failure,
    ImportColumns,
    ImportOptions,
    ImportReport,
    IonButton,
    IonIcon,
    IonRouterLink,
    RouterLink,
    Section,
    Skeleton,
    TodoMeta,
  ],
  template: `
    <app-section heading="Import" text="From a spreadsheet, Todoist, TickTick, Outlook, Google Tasks, Markdown, todo.txt, a calendar or an export of this app.">
      @if (importer.file(); as file) {
        <p class="file"><ion-icon name="document-text-outline" aria-hidden="true" /><b class="clip">{{ file.name }}</b></p>
        @if (importer.job(); as job) {
          <p role="status">{{ formatProgress(job) }}</p>
          <progress aria-label="Import progress" [value]="job.total ? (job.imported + job.skipped) / job.total : 1"></progress>
          <app-import-report [report]="job" />
        } @else {
          <app-import-options />
          <app-import-columns />
          @if (importer.preview(); as preview) {
            <ul class="items" aria-label="Preview">
              @for (todo of preview.todos.slice(0, previewRows); track $index) {
                <li>
                  <div>
                    <p class="clip" dir="auto">{{ todo.description }}</p>
                    <app-todo-meta [todo]="todo" />
                  </div>
                  @if (todo.done) {
                    <span class="badge good">Done</span>
                  }
                </li>
              } @empty {
                <li class="muted">This file holds no todos.</li>
              }
              @if (preview.total > previewRows) {
                <li class="muted small">and {{ (preview.total - previewRows).toLocaleString('en') }} more</li>
              }
            </ul>
            <app-import-report [report]="preview" />
          } @else if (busy()) {
            <app-skeleton [lines]="3" />
          }
        }
        <app-failure [message]="failure()" />
        <div class="actions">
          @let job = importer.job();
          @let total = importer.newCount();
          @if (job?.status === 'done') {
            <ion-button routerLink="/" [queryParams]="listQuery(importer.listId())" (click)="importer.selectFile(undefined)">Show my todos</ion-button>
          } @else if (total || job) {
            <ion-button [disabled]="busy()" (click)="importer.start()">{{ !job ? 'Import ' + count(total, 'todo') : busy() ? 'Importing…' : 'Resume' }}</ion-button>
          } @else if (failure()) {
            <ion-button (click)="importer.updateOptions({})">Try again</ion-button>
          } @else if (importer.preview()?.total) {
            <p role="status">There is nothing new to import.</p>
          }
          <ion-button fill="outline" (click)="importer.selectFile(undefined)">Choose another file</ion-button>
        </div>
      } @else {
        <app-drop-zone (chosen)="importer.selectFile($event)" />
      }
    </app-section>
  `,
  styles: `
    progress { width: 100%; accent-color: var(--accent); }
    .file { display: flex; align-items: center; gap: 0.5rem; }
    .file ion-icon { flex: none; color: var(--accent); font-size: 1.25rem; }
  `,
})
export class ImportSection {
  protected readonly importer = inject(Importer);
  protected readonly previewRows = PREVIEW_ROWS;
  protected readonly listQuery = buildListViewQuery;
  protected readonly count = formatCount;
  protected readonly busy = computed(() => this.importer.submission().busy());
  protected readonly failure = computed(() => this.importer.submission().message());

  protected formatProgress(job: ImportJob): string {
    const progress = `${(job.imported + job.skipped).toLocaleString('en')} of ${formatCount(job.total, 'todo')}`;
    if (isImportInProgress(job)) return `Importing: ${progress}. You can leave this page meanwhile.`;
    if (job.status === 'failed') return `The import stopped after ${progress}. Resuming adds none of them twice.`;
    const skipped = job.skipped > 0 ? ` Skipped ${job.skipped.toLocaleString('en')} imported before.` : '';
    return `Imported ${formatCount(job.imported, 'todo')}.${skipped}`;
  }
}
