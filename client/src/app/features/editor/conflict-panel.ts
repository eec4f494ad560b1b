import { Component, computed, inject, output } from '@angular/core';
import { isEditCommand, type QueuedEdit } from '@todo-stack/sdk';
import type { FieldPatch, OverlapResolution } from '@todo-stack/shared-types/rules';
import { RefusalActions } from '../../state/edits/refusal-actions';
import { RefusedChange } from '../sync-status/refused-change';
import { describeConflict, elideCommonLines } from './conflict-choices';
import { EditedTodo } from './edited-todo';
import { FieldFormatter } from './field-formatter';

const CHOICE_LABELS: Record<OverlapResolution, string> = { mine: 'Keep mine', theirs: 'Use theirs', both: 'Keep both' };

/** The edited todo's refused changes. For each conflict, it asks which value to keep. */
@Component({
  selector: 'app-conflict-panel',
  imports: [RefusedChange],
  template: `
    @if (questions().length > 0) {
      <section class="callout warning" role="alert">
        <h3>This todo was changed elsewhere too</h3>
        @for (question of questions(); track question.queued.number) {
          <fieldset>
            <legend class="label">{{ question.label }}</legend>
            @for (choice of question.choices; track choice.label) {
              <button type="button" (click)="resolveConflict(question.queued, choice.patch)">
                <b>{{ choice.label }}</b>&ngsp;<span dir="auto">{{ choice.text }}</span>
              </button>
            }
          </fieldset>
        }
      </section>
    }
    @for (queued of otherRefusals(); track queued.number) {
      <app-refused-change class="danger" role="alert" [queued]="queued" />
    }
  `,
  styles: `
    :host { display: contents; }
    section { display: grid; grid-template-columns: minmax(0, 1fr); gap: 0.375rem; }
    h3 { font-size: 0.9375rem; }
    fieldset { display: grid; grid-template-columns: repeat(auto-fit, minmax(9rem, 1fr)); gap: 0.5rem; margin-block: 0.375rem; }
    button {
      display: grid; align-content: start; gap: 0.125rem; padding: 0.625rem 0.75rem; text-align: start;
      border: 1px solid var(--line-strong); border-radius: 0.5rem; background: var(--field);
    }
    button:hover { border-color: var(--accent); }
    button b { color: var(--accent); }
    span { overflow-wrap: anywhere; white-space: pre-wrap; }
    app-refused-change { padding-inline: 1rem; border-radius: 0.625rem; }
  `,
})
export class ConflictPanel {
  readonly decided = output();

  private readonly edited = inject(EditedTodo);
  private readonly actions = inject(RefusalActions);
  private readonly formatter = inject(FieldFormatter);

  private readonly refusals = computed(() => this.actions.listRefused(this.edited.todo()));
  protected readonly otherRefusals = computed(() =>
    this.refusals().filter((queued) => this.actions.findRemedy(queued) !== 'review'),
  );
  protected readonly questions = computed(() =>
    this.refusals()
      .filter(isEditCommand)
      .filter((queued) => this.actions.findRemedy(queued) === 'review')
      .map((queued) => {
        const { fields, choices } = describeConflict(queued, this.edited.todo());
        const texts = elideCommonLines(
          choices.map(({ result }) =>
            fields.map((field) => this.formatter.formatValue(field, result[field], result.listId)).join(' · '),
          ),
        );
        return {
          queued,
          label: fields.map((field) => this.formatter.getLabel(field)).join(' · '),
          choices: choices.map(({ side, patch }, index) => ({ label: CHOICE_LABELS[side], text: texts[index], patch })),
        };
      }),
  );

  protected resolveConflict(queued: QueuedEdit, patch: FieldPatch | undefined): void {
    this.actions.resolveConflict(queued, this.edited.todo(), patch);
    this.decided.emit();
  }
}
