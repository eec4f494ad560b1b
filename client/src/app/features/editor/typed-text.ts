import { computed, DestroyRef, Directive, ElementRef, effect, inject, input, signal, untracked } from '@angular/core';
import { isEditCommand, isSameTodo } from '@todo-stack/sdk';
import { Session } from '../../platform/auth/session';
import { TextJournal } from '../../platform/auth/text-journal';
import type { UndoEntry } from '../../state/actions/undo-history';
import { findTextError, TextActions, type TextChange } from '../../state/edits/text-actions';
import { TodoStore } from '../../state/todos/todo-store';
import { EditedTodo } from './edited-todo';

/** Each save is an event in the history and for webhooks, so a short hesitation does not save. */
const SAVE_DELAY_MS = 2000;

/**
 * Binds a textarea to a text field of the edited todo. Typed text is saved after a pause, on blur and on close, and is
 * in the journal until then. Everything that is typed between a focus and a blur has one message and one undo.
 */
@Directive({
  selector: 'textarea[appTypedText]',
  exportAs: 'typedText',
  host: {
    '[disabled]': 'edited.isReadOnly()',
    '[attr.aria-invalid]': '!!error()',
    '(input)': 'handleInput()',
    '(blur)': 'commit()',
    '(document:visibilitychange)': 'save()',
  },
})
export class TypedText {
  readonly field = input.required<'description' | 'notes'>({ alias: 'appTypedText' });

  protected readonly edited = inject(EditedTodo);
  private readonly store = inject(TodoStore);
  private readonly actions = inject(TextActions);
  private readonly session = inject(Session);
  private readonly journalEntry = inject(TextJournal).createEntry();
  private readonly element = inject<ElementRef<HTMLTextAreaElement>>(ElementRef).nativeElement;
  /** `base` is the text that was last saved or shown. */
  private readonly typed = signal<{ base: string; text: string; isSaved?: true } | undefined>(undefined);
  /** The text in the element, which the store may be one change detection ahead of. */
  private renderedText = '';
  private undoEntry: UndoEntry | undefined;
  private saveTimer: ReturnType<typeof setTimeout> | undefined;

  /** Undefined while the textarea shows the todo's value. */
  readonly typedValue = computed(() => this.typed()?.text);
  readonly error = signal<string | undefined>(undefined);

  constructor() {
    effect(() => this.renderText(this.typedValue() ?? this.edited.todo()[this.field()] ?? ''));
    // Saved text stays until the server accepts it, so that a conflict does not replace it while the user types on.
    effect(() => {
      const typed = this.typed();
      if (typed?.isSaved && !this.hasQueuedEdit()) this.typed.set(undefined);
    });
    // A textarea that becomes disabled gets no blur event.
    effect(() => this.edited.isReadOnly() && untracked(() => this.finish()));
    inject(DestroyRef).onDestroy(() => this.finish());
  }

  protected handleInput(): void {
    const typed = { base: this.typed()?.base ?? this.renderedText, text: this.element.value };
    this.renderedText = typed.text;
    this.typed.set(typed);
    this.error.set(undefined);
    this.journalEntry.write(this.toChange(typed));
    clearTimeout(this.saveTimer);
    this.saveTimer = setTimeout(() => this.save(), SAVE_DELAY_MS);
  }

  protected save(): void {
    clearTimeout(this.saveTimer);
    const typed = this.typed();
    if (!typed) return;
    if (typed.base !== typed.text) {
      const change = this.toChange(typed);
      this.error.set(findTextError(change));
      if (this.error()) return;
      this.undoEntry = this.actions.save(change, this.undoEntry);
    }
    this.typed.set({ base: typed.text, text: typed.text, isSaved: true });
    this.journalEntry.removeAfter(this.actions.waitUntilStored());
  }

  /** Invalid text stays in the textarea, with its error. */
  protected commit(): void {
    if (this.session.state() !== 'in') return;
    this.save();
    if (this.undoEntry) this.actions.announce(this.undoEntry);
    this.undoEntry = undefined;
    if (!this.error()) this.typed.set(undefined);
  }

  /** After the session has ended, the text stays in the journal, which only a sign-out clears. */
  private finish(): void {
    clearTimeout(this.saveTimer);
    this.commit();
    const [typed, error] = [this.typed(), this.error()];
    if (!typed || !error || this.session.state() !== 'in') return;
    this.actions.keepInvalid(this.toChange(typed), error);
    this.typed.set(undefined);
    this.error.set(undefined);
    this.journalEntry.removeAfter(this.actions.waitUntilStored());
  }

  private toChange({ base, text }: Pick<TextChange, 'base' | 'text'>): TextChange {
    return { todo: this.edited.todo(), field: this.field(), base, text };
  }

  private hasQueuedEdit(): boolean {
    return [...this.store.pending(), ...this.store.refused()]
      .filter(isEditCommand)
      .some(({ todo, command }) => isSameTodo(todo, this.edited.todo()) && command.set[this.field()] !== undefined);
  }

  /** Keeps the caret beside the same text when a change from elsewhere arrives. */
  private renderText(text: string): void {
    if (text === this.renderedText) return;
    const { element } = this;
    const { value: previousText, selectionStart, selectionEnd } = element;
    const shiftIndex = (index: number): number =>
      text.startsWith(previousText.slice(0, index)) ? index : Math.max(0, index + text.length - previousText.length);
    element.value = text;
    this.renderedText = text;
    if (document.activeElement === element)
      element.setSelectionRange(shiftIndex(selectionStart), shiftIndex(selectionEnd));
  }
}
