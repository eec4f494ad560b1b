import { Component, inject } from '@angular/core';
import { DATE_ORDERS, IMPORT_FORMATS, type ImportFormat } from '@todo-stack/shared-types';
import { Field } from '../../ui/field';
import { ListSelect } from '../shared/list-select';
import { ENCODINGS } from './encodings';
import { Importer } from './importer';

const FORMAT_NAMES: Record<ImportFormat, string> = {
  json: 'JSON',
  csv: 'Spreadsheet (CSV)',
  xlsx: 'Excel workbook',
  markdown: 'Markdown',
  todoist: 'Todoist',
  ticktick: 'TickTick',
  outlook: 'Outlook',
  takeout: 'Google Tasks',
  todotxt: 'todo.txt',
  ics: 'iCalendar',
  org: 'Org mode',
  taskpaper: 'TaskPaper',
  list: 'A plain list',
  trello: 'Trello',
  mstodo: 'Microsoft To Do',
};

/** Parsing options, for when the server's detection fails or is wrong. */
@Component({
  selector: 'app-import-options',
  imports: [Field, ListSelect],
  host: { class: 'pair' },
  template: `
    <app-field label="Format">
      <select #control class="input" (change)="setFormat(control.value)">
        <option value="">{{ getAutoFormatLabel() }}</option>
        @for (format of formats; track format) {
          <option [value]="format" [selected]="format === importer.options().format">{{ formatNames[format] }}</option>
        }
      </select>
    </app-field>
    @if (hasEncoding()) {
      <app-field label="Encoding" [error]="importer.missingOption() === 'encoding' ? 'It could not be told from the file. Choose the one in which the letters look right.' : undefined">
        <select #control class="input" (change)="importer.updateOptions({ encoding: control.value || undefined })">
          <option value="">{{ getAutoEncodingLabel() }}</option>
          @for (encoding of encodings; track encoding[0]) {
            <option [value]="encoding[0]" [selected]="encoding[0] === importer.options().encoding">{{ encoding[1] }}</option>
          }
        </select>
      </app-field>
    }
    <app-list-select label="Import into" [listId]="importer.listId()" (listIdChange)="setList($event)" [forWriting]="true" />
    @if (importer.hasAmbiguousDates()) {
      @let order = importer.options().dateOrder;
      <app-field label="03/04 in this file means" [error]="order ? undefined : 'The dates can be read both ways. Choose one.'">
        <select #control class="input" (change)="setDateOrder(control.value)">
          <option value="">Choose…</option>
          <option value="dmy" [selected]="order === 'dmy'">3 April</option>
          <option value="mdy" [selected]="order === 'mdy'">March 4</option>
        </select>
      </app-field>
    }
  `,
})
export class ImportOptions {
  protected readonly importer = inject(Importer);
  protected readonly formats = IMPORT_FORMATS;
  protected readonly formatNames = FORMAT_NAMES;
  protected readonly encodings = [...ENCODINGS];

  protected getAutoFormatLabel(): string {
    const format = this.importer.preview()?.format;
    return format && !this.importer.options().format ? `Detected: ${FORMAT_NAMES[format]}` : 'Detect it';
  }

  protected getAutoEncodingLabel(): string {
    const encoding = this.importer.preview()?.encoding;
    return encoding && !this.importer.options().encoding
      ? `Detected: ${ENCODINGS.get(encoding) ?? encoding}`
      : 'Detect it';
  }

  /** False for an Excel workbook, which has no text encoding. */
  protected hasEncoding(): boolean {
    const preview = this.importer.preview();
    return !preview || preview.encoding !== undefined;
  }

  /** Also resets `columns` and `header`, which are specific to a format. */
  protected setFormat(value: string): void {
    const format = IMPORT_FORMATS.find((candidate) => candidate === value);
    this.importer.updateOptions({ format, columns: undefined, header: undefined });
  }

  protected setDateOrder(value: string): void {
    this.importer.updateOptions({ dateOrder: DATE_ORDERS.find((order) => order === value) });
  }

  /** Reloads the preview, since duplicate detection depends on the list. */
  protected setList(listId: string | undefined): void {
    this.importer.listId.set(listId);
    this.importer.updateOptions({});
  }
}
