import {
  afterRenderEffect,
  Component,
  DestroyRef,
  type ElementRef,
  inject,
  input,
  output,
  viewChild,
} from '@angular/core';

/** The minimum distance from the anchor and from the viewport's edges. */
const GAP_PX = 6;

/** A small dialog next to `anchor`, or centred if there is none. On a phone it is a bottom sheet. */
@Component({
  selector: 'app-popover',
  template: `
    <dialog #dialog [class.anchored]="anchor()" [attr.aria-label]="label()" (click)="onClick($event)" (cancel)="$event.preventDefault(); close()" (keydown)="onKey($event)">
      <div #content tabindex="-1"><ng-content /></div>
    </dialog>
  `,
  styleUrl: './popover.css',
})
export class Popover {
  /** A new label means new content, which then gets the focus. */
  readonly label = input.required<string>();
  readonly anchor = input<DOMRect>();
  readonly closed = output();

  private readonly dialog = viewChild.required<ElementRef<HTMLDialogElement>>('dialog');
  private readonly content = viewChild.required<ElementRef<HTMLElement>>('content');

  constructor() {
    const observer = new ResizeObserver(() => this.updatePosition());
    inject(DestroyRef).onDestroy(() => observer.disconnect());
    afterRenderEffect(() => {
      this.label();
      const [dialog, content] = [this.dialog().nativeElement, this.content().nativeElement];
      if (!dialog.open) dialog.showModal();
      observer.observe(dialog);
      this.updatePosition();
      // On a touch screen the keyboard would cover the choices.
      ((matchMedia('(hover: hover)').matches && this.getFocusableElements()[0]) || content).focus();
    });
  }

  /** Closing the dialog restores the focus to the previously focused element. */
  close(): void {
    this.dialog().nativeElement.close();
    this.closed.emit();
  }

  protected onClick({ target }: MouseEvent): void {
    if (target === this.dialog().nativeElement) this.close();
  }

  /** Stops propagation, which disables the page's keyboard shortcuts while the dialog is open. */
  protected onKey(event: KeyboardEvent): void {
    event.stopPropagation();
    const step = Number(event.key === 'ArrowDown') - Number(event.key === 'ArrowUp');
    const { target } = event;
    if (!step || event.defaultPrevented || !(target instanceof HTMLElement) || target.matches('[type*="time"]')) return;
    event.preventDefault();
    const focusable = this.getFocusableElements();
    focusable.at((focusable.indexOf(target) + step) % focusable.length)?.focus();
  }

  private getFocusableElements(): HTMLElement[] {
    return [
      ...this.content().nativeElement.querySelectorAll<HTMLElement>(':is(button, input):enabled:not([tabindex="-1"])'),
    ];
  }

  private updatePosition(): void {
    const [anchor, dialog] = [this.anchor(), this.dialog().nativeElement];
    if (!anchor) return;
    const { offsetWidth: width, offsetHeight: height } = dialog;
    const left = anchor.width > width ? anchor.right - width : anchor.left;
    dialog.style.setProperty('--left', `${Math.max(GAP_PX, Math.min(left, innerWidth - width - GAP_PX))}px`);
    dialog.style.setProperty(
      '--top',
      `${Math.max(GAP_PX, Math.min(anchor.bottom + GAP_PX, innerHeight - height - GAP_PX))}px`,
    );
  }
}
