import { Component, ElementRef, inject, input, output } from '@angular/core';
import { IonButton, IonIcon } from '@ionic/angular';
import { Notices } from '../../ui/notices';

/** A deleted todo or list, with its actions. */
@Component({
  selector: 'li[app-trash-row]',
  imports: [IonButton, IonIcon],
  host: { tabindex: '-1' },
  template: `
    <div>
      <p dir="auto">{{ name() }}</p>
      <p class="muted small">{{ details() }}</p>
    </div>
    @if (canWrite()) {
      <ion-button fill="outline" size="small" [attr.aria-label]="'Restore ' + name()" (click)="restore()">Restore</ion-button>
      <button type="button" class="icon-button" title="Delete for good" [attr.aria-label]="'Delete ' + name() + ' for good'" (click)="confirmAndErase()">
        <ion-icon name="trash-outline" aria-hidden="true" />
      </button>
    }
  `,
})
export class TrashRow {
  readonly name = input.required<string>();
  readonly details = input.required<string>();
  /** What the user is told before the permanent deletion. */
  readonly warning = input.required<string>();
  readonly canWrite = input(true);
  readonly restored = output();
  readonly erased = output();

  private readonly notices = inject(Notices);
  private readonly element = inject<ElementRef<HTMLElement>>(ElementRef).nativeElement;

  protected restore(): void {
    this.moveFocus();
    this.restored.emit();
  }

  protected async confirmAndErase(): Promise<void> {
    if (!(await this.notices.confirm({ header: 'Delete for good?', message: this.warning(), action: 'Delete' })))
      return;
    this.moveFocus();
    this.erased.emit();
  }

  /** The row is about to be removed, which would send the focus back to the start of the document. */
  private moveFocus(): void {
    const { nextElementSibling, previousElementSibling } = this.element;
    const target =
      nextElementSibling ?? previousElementSibling ?? this.element.closest('app-page')?.querySelector('h1');
    if (target instanceof HTMLElement) target.focus();
  }
}
