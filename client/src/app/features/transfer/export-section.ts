import { Component, inject, signal } from '@angular/core';
import { IonButton, IonIcon } from '@ionic/angular';
import { EXPORT_FORMATS, type ExportFormat, routes } from '@todo-stack/shared-types';
import { Api } from '../../platform/api/api';
import { Failure } from '../../ui/failure';
import { Section } from '../../ui/section';
import { Submission } from '../../ui/submission';
import { ListSelect } from '../shared/list-select';

const FORMATS: Record<ExportFormat, { name: string; use: string }> = {
  json: { name: 'JSON', use: 'A complete backup, and the easiest for scripts' },
  csv: { name: 'CSV', use: 'For Excel, Numbers and Google Sheets' },
  ics: { name: 'iCalendar', use: 'For calendars and other task apps' },
};

/** Long enough for any browser to have started the download. */
const REVOKE_URL_DELAY_MS = 60_000;

@Component({
  selector: 'app-export-section',
  imports: [Failure, IonButton, IonIcon, ListSelect, Section],
  template: `
    <app-section heading="Export" text="Every todo of a list outside the archive, in a file that can be imported again.">
      <app-list-select label="Export from" [(listId)]="listId" />
      <ul class="items">
        @for (format of formats; track format) {
          <li>
            <div>
              <p><b>{{ formatLabels[format].name }}</b></p>
              <p class="muted small">{{ formatLabels[format].use }}</p>
            </div>
            <ion-button fill="outline" size="small" [attr.aria-label]="'Download ' + formatLabels[format].name" (click)="downloadExport(format)">
              <ion-icon slot="start" name="download-outline" aria-hidden="true" />Download
            </ion-button>
          </li>
        }
      </ul>
      <app-failure [message]="submission.message()" />
    </app-section>
  `,
})
export class ExportSection {
  private readonly api = inject(Api);
  protected readonly listId = signal<string | undefined>(undefined);
  protected readonly formats = EXPORT_FORMATS;
  protected readonly formatLabels = FORMATS;
  protected readonly submission = new Submission();

  /** An export that is too large for one response is downloaded as several self-contained files. */
  protected downloadExport(format: ExportFormat): Promise<void> {
    return this.submission.run(async () => {
      let partNumber = 0;
      for await (const { response, more } of this.api.fetchPages(routes.exportTodos, {
        list: this.listId(),
        query: { format },
      })) {
        partNumber++;
        saveFile(await response.blob(), more || partNumber > 1 ? `todos-${partNumber}.${format}` : `todos.${format}`);
      }
    });
  }
}

function saveFile(file: Blob, name: string): void {
  const link = Object.assign(document.createElement('a'), { href: URL.createObjectURL(file), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), REVOKE_URL_DELAY_MS);
}
