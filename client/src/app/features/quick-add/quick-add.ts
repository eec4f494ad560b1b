import {
  Component,
  computed,
  type ElementRef,
  effect,
  inject,
  input,
  linkedSignal,
  output,
  signal,
  viewChild,
} from '@angular/core';
import { IonButton, IonIcon } from '@ionic/angular';
import type { FieldPatch } from '@todo-stack/shared-types/rules';
import { type UndoEntry, UndoHistory } from '../../state/actions/undo-history';
import { Clock } from '../../state/clock/clock';
import { TodoStore } from '../../state/todos/todo-store';
import { Notices } from '../../ui/notices';
import { isNarrowScreen } from '../../ui/screen';
import { SelectChip } from '../../ui/select-chip';
import { type Suggestion, type SuggestionProvider, Suggestions } from '../../ui/suggestions';
import { quoteText } from '../../ui/text-format';
import { formatMention } from '../shared/mentions';
import { type Chip, LineParser, type QuickAddLine } from './line-parser';
import { QuickAddState } from './quick-add-state';
import { interceptMultilinePaste, TodoCreator } from './todo-creator';

@Component({
  selector: 'app-quick-add',
  imports: [IonButton, IonIcon, SelectChip, Suggestions],
  templateUrl: './quick-add.html',
  styleUrl: './quick-add.css',
})
export class QuickAdd {
  /** The view's target list, and the default fields that parsed fields override. */
  readonly target = input.required<{ viewKey: string; listId: string | undefined }>();
  readonly defaults = input.required<FieldPatch>();
  readonly added = output<UndoEntry>();
  readonly down = output();

  protected readonly state = inject(QuickAddState);
  private readonly parser = inject(LineParser);
  private readonly todoCreator = inject(TodoCreator);
  private readonly clock = inject(Clock);
  private readonly store = inject(TodoStore);
  private readonly history = inject(UndoHistory);
  private readonly notices = inject(Notices);
  private readonly control = viewChild.required<ElementRef<HTMLInputElement>>('control');

  /** The user can override this list until the view changes. */
  protected readonly targetListId = linkedSignal(() => this.target().listId);
  protected readonly quote = quoteText;
  /** The last addition. Its Undo button is inline, since on a phone a toast would cover the input. */
  protected readonly lastUndoEntry = signal<UndoEntry | undefined>(undefined);
  /** Undefined once the user excludes the `#name` from parsing. */
  private readonly pickedListId = computed(() => {
    const picked = this.state.pickedList();
    return picked && !this.state.literal().includes(picked.mentionText) ? picked.id : undefined;
  });
  private readonly line = computed<QuickAddLine>(() => ({
    text: this.state.text(),
    literal: this.state.literal(),
    parent: this.state.parent(),
    listId: this.pickedListId() ?? this.targetListId(),
    defaultDate: this.state.dueDate() ?? this.defaults().dueDate ?? undefined,
  }));
  private readonly parseResult = computed(() => this.parser.parse(this.line()));
  protected readonly chips = computed(() => this.parser.buildChips(this.parseResult()));
  protected readonly notes = computed(() => this.parser.listNotes(this.parseResult()));
  /** The line with AM and PM swapped, if the parser has guessed between them. */
  protected readonly meridiemSwap = computed(() => {
    const text = this.parseResult().lineWithSwappedMeridiem;
    const dueDate = text && this.parser.parse({ ...this.line(), text }).todo.dueDate;
    return text && dueDate ? { text, label: `${this.clock.formatDateTime(dueDate)} instead` } : undefined;
  });
  protected readonly getSuggestions: SuggestionProvider = (word) => this.parser.suggest(word, this.line());
  /** Undefined if only one list is writable, or if a parent or the text determines the list. */
  protected readonly listOptions = computed(() => {
    const lists = this.store.getWritableListIds();
    const isListFixed =
      lists.length === 1 || this.state.parent() || this.parseResult().parts.some(({ kind }) => kind === 'list');
    return isListFixed ? undefined : lists.map((id) => ({ value: id ?? '', label: this.store.getListName(id) }));
  });
  /** Labels for the defaults that the todo inherits from the view. */
  protected readonly defaultLabels = computed(() => {
    const [{ category, tags, assignee }, { todo, listId, parts }] = [this.defaults(), this.parseResult()];
    const labels = [
      todo.dueDate && !parts.some(({ kind }) => kind === 'when') && this.clock.formatDateTime(todo.dueDate),
      category && !todo.category && `#${category}`,
      tags && `@${tags[0]}`,
      assignee && listId && !todo.assignee && 'For you',
    ];
    return this.state.parent() ? [] : labels.filter(Boolean);
  });
  protected readonly placeholder = computed(() =>
    this.state.parent()
      ? 'Add a subtask'
      : this.targetListId()
        ? `Add a todo to ${this.store.getListName(this.targetListId())}`
        : 'Add a todo',
  );

  constructor() {
    effect(() => {
      this.state.inputElement = this.control().nativeElement;
      this.syncInputValue();
    });
  }

  focus(): void {
    this.control().nativeElement.focus();
  }

  protected setText(text: string): void {
    this.state.text.set(text);
    this.lastUndoEntry.set(undefined);
    this.state.literal.update((literal) => literal.filter((part) => text.includes(part)));
    // The trailing space keeps "#Health" from matching "#Healthy".
    this.state.pickedList.update((picked) =>
      picked && `${text} `.includes(`${picked.mentionText} `) ? picked : undefined,
    );
    void this.parser.load();
  }

  /** `#name` alone would select a personal category of the same name, so the list's `id` is kept beside the text. */
  protected recordPick({ id }: Suggestion): void {
    if (id) this.state.pickedList.set({ id, mentionText: formatMention('#', this.store.getListName(id)).trim() });
  }

  /** On a phone, a toast would cover the suggestions. */
  protected dismissToastIfNarrow(): void {
    if (isNarrowScreen()) this.notices.dismiss();
  }

  protected keepAsText({ texts }: Chip): void {
    this.state.literal.update((literal) => [...literal, ...texts]);
  }

  protected handleFocusOut(form: HTMLElement, { relatedTarget }: FocusEvent): void {
    if (!(relatedTarget instanceof Node && form.contains(relatedTarget))) this.lastUndoEntry.set(undefined);
  }

  protected undoAdd(undoEntry: UndoEntry): void {
    this.history.undo(undoEntry);
    this.focus();
  }

  protected async submitLine(): Promise<void> {
    const line = this.line();
    this.setText('');
    // Clears the input synchronously, since a fast typist can start another line before the next render.
    this.syncInputValue();
    this.focus();
    if (line.text.trim() && !(await this.addTodos([line.text], line))) this.setText(line.text + this.state.text());
  }

  protected handlePaste(event: ClipboardEvent): void {
    const lines = interceptMultilinePaste(event);
    if (lines) void this.addTodos(lines, { ...this.line(), literal: [], listId: this.targetListId() });
  }

  private async addTodos(texts: readonly string[], line: QuickAddLine): Promise<boolean> {
    const undoEntry = await this.todoCreator.add(texts, line, this.defaults());
    if (!undoEntry) return false;
    if (!this.state.text() || !undoEntry.isSingleTodo) this.lastUndoEntry.set(undoEntry);
    undoEntry.onUndo = () => this.lastUndoEntry.set(undefined);
    this.added.emit(undoEntry);
    return true;
  }

  private syncInputValue(): void {
    const element = this.control().nativeElement;
    // Assigning the same text would break an input method's composition.
    if (element.value !== this.state.text()) element.value = this.state.text();
  }
}
