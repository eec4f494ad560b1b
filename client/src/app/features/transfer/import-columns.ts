import { Component, inject } from '@angular/core';
import { IMPORT_FIELDS, type ImportField } from '@todo-stack/shared-types';
import { Field } from '../../ui/field';
import { Importer } from './importer';

const FIELD_NAMES: Record<ImportField, string> = {
  description: 'Title',
  notes: 'Notes',
  dueDate: 'Due date',
  priority: 'Priority',
  done: 'Done',
  category: 'Category',
  remindAt: 'Reminder',
  repeat: 'Repeat',
  parentId: 'Parent',
  position: 'Order',
  createdAt: 'Created',
  completedAt: 'Completed',
};

/** Fields that can be read from several columns, such as a date and a time. */
const MULTI_COLUMN_FIELDS: ImportField[] = ['dueDate', 'done', 'category', 'remindAt'];

/** Maps each column of a tabular file to a todo field. */
@Component({
  selector: 'app-import-columns',
  imports: [Field],
  template: `
    @if (importer.columns(); as columns) {
      <details [open]="needsReview()">
        <summary>Columns</summary>
        <fieldset aria-label="Columns">
          @if (importer.missingOption() === 'columns') {
            <p class="muted small">No column's name says that it holds the todos, so the first was taken.</p>
          }
          <div class="columns">
            @for (column of columns; track $index; let at = $index) {
              <app-field [label]="column.name">
                <select #control class="input" (change)="setField(at, control.value)">
                  <option value="" [selected]="!column.field">No field</option>
                  @for (field of fields; track field) {
                    <option [value]="field" [selected]="field === column.field">{{ fieldNames[field] }}</option>
                  }
                </select>
              </app-field>
            }
          </div>
          <p class="muted small" [class.invalid]="getErrorMessage()" aria-live="polite">{{ getErrorMessage() ?? 'What has no field goes into the notes.' }}</p>
          @if (importer.preview()?.format !== 'json') {
            <label class="check">
              <input #first type="checkbox" [checked]="importer.options().header === 'false'" (change)="importer.updateOptions({ header: first.checked ? 'false' : undefined })" />
              The first row is a todo
            </label>
          }
        </fieldset>
      </details>
    }
  `,
  styles: `
    :host { display: contents; }
    fieldset { display: grid; gap: 0.625rem; min-width: 0; margin-top: 0.5rem; }
    summary { font-weight: 600; cursor: pointer; }
    .columns {
      display: grid; grid-template-columns: repeat(auto-fill, minmax(8.5rem, 1fr)); align-items: end; gap: 0.75rem;
      overflow-wrap: anywhere;
    }
    .invalid { color: var(--danger); font-weight: 500; }
  `,
})
export class ImportColumns {
  protected readonly importer = inject(Importer);
  protected readonly fields = IMPORT_FIELDS;
  protected readonly fieldNames = FIELD_NAMES;

  /** False if the columns were detected automatically. The section then starts collapsed. */
  protected needsReview(): boolean {
    const { columns, header } = this.importer.options();
    return columns !== undefined || header !== undefined;
  }

  protected getErrorMessage(): string | undefined {
    const columnsError = this.importer.submission().errors().columns;
    if (!columnsError) return undefined;
    const hasTitle = this.importer.columns()?.some(({ field }) => field === 'description');
    return hasTitle ? `This choice ${columnsError}.` : 'Choose the column that holds the titles.';
  }

  /** Maps the column at `columnIndex` to the field `value`. A single-column field is unset on any other column. */
  protected setField(columnIndex: number, value: string): void {
    const selectedField = IMPORT_FIELDS.find((field) => field === value);
    const exclusiveField = selectedField && MULTI_COLUMN_FIELDS.includes(selectedField) ? undefined : selectedField;
    this.importer.setColumns(
      (this.importer.columns() ?? []).map(({ name, field }, index) => ({
        name,
        field: index === columnIndex ? selectedField : field === exclusiveField ? undefined : field,
      })),
    );
  }
}
