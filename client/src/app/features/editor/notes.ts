import {
  ApplicationRef,
  Component,
  computed,
  type ElementRef,
  effect,
  inject,
  signal,
  ViewEncapsulation,
  viewChild,
} from '@angular/core';
import { capitalize } from '../../ui/text-format';
import { EditedTodo } from './edited-todo';
import { renderMarkdown } from './markdown';
import { TypedText } from './typed-text';

/** The preview's height differs from the textarea's, so the swap waits until the click that caused the blur ends. */
const BLUR_DELAY_MS = 250;

/** Shows the notes as rendered Markdown, or as source text while the textarea has the focus. */
@Component({
  selector: 'app-notes',
  imports: [TypedText],
  // `renderMarkdown` creates elements outside the template, which encapsulated styles would not match.
  encapsulation: ViewEncapsulation.None,
  template: `
    <textarea
      #control
      #typed="typedText"
      appTypedText="notes"
      class="in-place"
      aria-label="Notes"
      aria-describedby="error-notes"
      dir="auto"
      [rows]="rowCount()"
      [class.unseen]="isPreviewVisible()"
      [placeholder]="edited.isReadOnly() ? '' : 'Notes'"
      (focus)="isEditing.set(true)"
      (blur)="handleBlur(control)"
      (keydown.tab)="renderPreviewNow()"
    ></textarea>
    <div #shown dir="auto" [hidden]="!isPreviewVisible()" (click)="startEditing($event, control)"></div>
    @if (typed.error(); as error) {
      <p id="error-notes" class="invalid small" role="alert">Notes: {{ capitalize(error) }}</p>
    }
  `,
  styleUrl: './notes.css',
})
export class Notes {
  protected readonly edited = inject(EditedTodo);
  private readonly app = inject(ApplicationRef);
  private readonly shown = viewChild.required<ElementRef<HTMLElement>>('shown');
  private readonly typedText = viewChild(TypedText);

  protected readonly capitalize = capitalize;
  private readonly text = computed(() => this.typedText()?.typedValue() ?? this.edited.todo().notes ?? '');
  /** A fallback for browsers that do not size a textarea to its content. */
  protected readonly rowCount = computed(() => this.text().split('\n').length + 1);
  protected readonly isEditing = signal(false);
  protected readonly isPreviewVisible = computed(() => !this.isEditing() && this.text().trim() !== '');

  constructor() {
    effect(() =>
      this.shown().nativeElement.replaceChildren(...(this.isPreviewVisible() ? renderMarkdown(this.text()) : [])),
    );
  }

  /** Focuses the textarea, unless the click was on a link or selected text. */
  protected startEditing({ target }: MouseEvent, control: HTMLElement): void {
    if (!(target instanceof Element && target.closest('a')) && !getSelection()?.toString()) control.focus();
  }

  /** Renders the preview synchronously, so that Tab can move the focus to its links. */
  protected renderPreviewNow(): void {
    this.isEditing.set(false);
    this.app.tick();
  }

  protected handleBlur(control: HTMLElement): void {
    setTimeout(() => this.isEditing.set(document.activeElement === control), BLUR_DELAY_MS);
  }
}
