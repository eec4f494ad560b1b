import { Component, computed, input } from '@angular/core';
import type { ImportPreview } from '@todo-stack/shared-types';
import { formatCount } from '../../ui/text-format';

const MAX_VISIBLE_PROBLEMS = 200;

/** Lists an import's warnings and its rejected rows. */
@Component({
  selector: 'app-import-report',
  template: `
    @if (report().warnings.length > 0) {
      <div class="callout">
        <h3>{{ count(report().warnings.length, 'thing') }} to check</h3>
        <ul aria-label="Warnings" tabindex="0">
          @for (warning of report().warnings; track $index) {
            <li>{{ stripQueryHint(warning.message) }}</li>
          }
        </ul>
      </div>
    }
    @if (report().problemCount > 0) {
      <div class="callout warning">
        <h3>{{ count(report().problemCount, 'row') }} left out</h3>
        <ul aria-label="Problems" tabindex="0">
          @for (problem of visibleProblems(); track $index) {
            <li><b>Line {{ problem.line }}:</b> {{ problem.message }}</li>
          }
          @if (report().problemCount > visibleProblems().length) {
            <li>and {{ (report().problemCount - visibleProblems().length).toLocaleString('en') }} more</li>
          }
        </ul>
      </div>
    }
  `,
  styles: `
    :host { display: contents; }
    h3 { margin-bottom: 0.25rem; font-size: inherit; }
    ul { max-height: 10rem; overflow-y: auto; overflow-wrap: anywhere; }
    li + li { margin-top: 0.25rem; }
    b { font-weight: 500; }
  `,
})
export class ImportReport {
  readonly report = input.required<Pick<ImportPreview, 'warnings' | 'problems' | 'problemCount'>>();

  protected readonly count = formatCount;
  protected readonly visibleProblems = computed(() => this.report().problems.slice(0, MAX_VISIBLE_PROBLEMS));

  /** Removes the API's parenthesized hint about a query parameter, since this page has a control for it. */
  protected stripQueryHint(message: string): string {
    return message.replace(/ \((?:see|try) \?\w+=[\w-]*\)/, '');
  }
}
