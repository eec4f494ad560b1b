import { Component, type ElementRef, effect, inject, input, model, output, viewChild } from '@angular/core';
import { Router } from '@angular/router';
import { IonIcon } from '@ionic/angular';
import { prepareSearch } from '../../state/search/search';
import { TodoStore } from '../../state/todos/todo-store';
import { type Suggestion, type SuggestionProvider, Suggestions } from '../../ui/suggestions';
import { filterSuggestions, Mentions } from '../shared/mentions';
import { FILTER_SUGGESTIONS, INITIAL_SUGGESTIONS, UNASSIGNED_SUGGESTION } from './terms';

/** The search input for all lists, with syntax suggestions. On a phone it collapses to an icon until used. */
@Component({
  selector: 'app-search-bar',
  imports: [IonIcon, Suggestions],
  host: { role: 'search', '[class.used]': "text() !== (saved() ?? '')" },
  template: `
    <ion-icon name="search-outline" aria-hidden="true" />
    <input
      #control
      class="input quiet"
      aria-label="Search todos"
      placeholder="Search"
      autocomplete="off"
      autocapitalize="off"
      enterkeyhint="search"
      (focus)="prepareSearch()"
      (input)="text.set(control.value)"
      (keydown.escape)="text.set(saved() ?? '')"
      (keydown.enter)="$event.preventDefault(); down.emit()"
      (keydown.arrowdown)="$event.preventDefault(); down.emit()"
    />
    @if (text()) {
      <p (mousedown)="$event.preventDefault()">
        <button type="button" class="icon-button" aria-label="Add a filter" title="Add a filter" (click)="startNextTerm(); suggestions.updateSuggestions(true)">
          <ion-icon name="options-outline" aria-hidden="true" />
        </button>
        <button type="button" class="icon-button" aria-label="Clear the search" (click)="clearSearch()">
          <ion-icon name="close" aria-hidden="true" />
        </button>
      </p>
    }
    <app-suggestions #suggestions [control]="control" [offer]="getSuggestions" (completed)="text.set($event)" />
  `,
  styleUrl: './search-bar.css',
})
export class SearchBar {
  readonly text = model.required<string>();
  /** The saved search that the page is showing. */
  readonly saved = input<string>();
  readonly down = output();

  private readonly mentions = inject(Mentions);
  private readonly router = inject(Router);
  private readonly store = inject(TodoStore);
  private readonly control = viewChild.required<ElementRef<HTMLInputElement>>('control');

  protected readonly getSuggestions: SuggestionProvider = (typed, isRequested) => {
    const [negation, word] = typed.startsWith('-') ? ['-', typed.slice(1)] : ['', typed];
    const suggestions = word
      ? filterSuggestions(this.listCompletions(word), word)
      : INITIAL_SUGGESTIONS.slice(0, negation || !this.text() ? -2 : undefined);
    return typed || isRequested
      ? suggestions.map((suggestion) => ({ ...suggestion, text: negation + suggestion.text }))
      : [];
  };

  constructor() {
    effect(() => {
      const element = this.control().nativeElement;
      // Assigning the same text would break an input method's composition.
      if (element.value !== this.text()) element.value = this.text();
    });
  }

  focus(): void {
    this.control().nativeElement.focus();
  }

  protected prepareSearch(): void {
    void prepareSearch(this.store.todos());
  }

  protected clearSearch(): void {
    this.text.set('');
    this.control().nativeElement.blur();
    if (this.saved()) void this.router.navigate(['/']);
  }

  /** Appends a space and focuses the input, so that the user can type another term. */
  protected startNextTerm(): void {
    const element = this.control().nativeElement;
    element.value = `${element.value.trimEnd()} `;
    this.text.set(element.value);
    element.focus();
  }

  private listCompletions(word: string): Suggestion[] {
    const lists = this.store.lists().map(({ id }) => id);
    if (word.startsWith('#')) return this.mentions.suggestListsAndCategories(lists);
    if (word.startsWith('@')) return this.mentions.suggestTags();
    if (!word.startsWith('+')) return word.includes(':') ? FILTER_SUGGESTIONS : [];
    const memberSuggestions = lists.flatMap((id) => this.mentions.suggestMembers(id));
    return [
      ...new Map(memberSuggestions.map((suggestion) => [suggestion.text, suggestion])).values(),
      UNASSIGNED_SUGGESTION,
    ];
  }
}
