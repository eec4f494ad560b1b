import { NgTemplateOutlet } from '@angular/common';
import {
  Component,
  computed,
  contentChild,
  inject,
  input,
  type OnDestroy,
  output,
  signal,
  TemplateRef,
  viewChild,
} from '@angular/core';
import { IonIcon } from '@ionic/angular';
import { Popover } from '../../ui/popover';
import { EditedTodo } from './edited-todo';

/**
 * A chip that shows a field's value and opens the projected template in a popover. It is hidden when the editor is
 * read-only and `value` is empty.
 */
@Component({
  selector: 'app-field-chip',
  imports: [IonIcon, NgTemplateOutlet, Popover],
  template: `
    @if (value() || !edited.isReadOnly()) {
      <button
        #button
        type="button"
        class="chip"
        aria-haspopup="dialog"
        [class.unset]="!value()"
        [disabled]="edited.isReadOnly()"
        [attr.aria-label]="ariaLabel()"
        [attr.aria-invalid]="isInvalid()"
        (click)="anchor.set(button.getBoundingClientRect())"
      >
        <ion-icon [name]="icon()" aria-hidden="true" /><span class="clip">{{ value() || label() }}</span>
      </button>
    }
    @if (anchor() && !edited.isReadOnly()) {
      <app-popover [label]="label()" [anchor]="anchor()" (closed)="handleClose()">
        <ng-container [ngTemplateOutlet]="content()" />
        @if (staysOpen()) {
          <button type="button" class="item ok" (click)="close()">OK</button>
        }
      </app-popover>
    }
  `,
  styles: `
    :host, app-popover { display: contents; }
    .ok { justify-content: center; margin-top: 0.25rem; color: var(--accent); font-weight: 600; }
  `,
})
export class FieldChip implements OnDestroy {
  readonly label = input.required<string>();
  readonly icon = input.required<string>();
  readonly value = input.required<string>();
  readonly isInvalid = input(false);
  /** Whether the popover stays open after a selection, and so needs an OK button. */
  readonly staysOpen = input(false);
  /** Also emitted if the editor closes while the popover is open, so that what was typed there is saved. */
  readonly closed = output();

  protected readonly edited = inject(EditedTodo);
  protected readonly content = contentChild.required(TemplateRef);
  private readonly popover = viewChild(Popover);
  protected readonly anchor = signal<DOMRect | undefined>(undefined);
  protected readonly ariaLabel = computed(() => `${this.label()}: ${this.value() || 'none'}`);

  ngOnDestroy(): void {
    if (this.anchor() && !this.edited.isReadOnly()) this.closed.emit();
  }

  protected handleClose(): void {
    this.anchor.set(undefined);
    this.closed.emit();
  }

  close(): void {
    this.popover()?.close();
  }
}
