import { Location } from '@angular/common';
import { DestroyRef, EnvironmentInjector, effect, inject, type Signal, untracked } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { ActivatedRoute, NavigationEnd, type Params, Router } from '@angular/router';
import { getQualifiedTodoId } from '@todo-stack/shared-types';
import { createChunkLoadError } from '../../platform/chunk-load-error';
import { TodoStore } from '../../state/todos/todo-store';
import { Notices } from '../../ui/notices';
import type { Occurrence } from '../views/occurrences';
import type { EditorDialog } from './editor-dialog';

/** Lazy-loads the editor, whose libraries and Ionic components would delay the list's first render. */
export async function loadEditor(injector: EnvironmentInjector): Promise<EditorDialog> {
  const { EditorDialog } = await import('./editor-dialog');
  return injector.get(EditorDialog);
}

/** How many history entries lie between this one and the page under the editor. It is 0 if there is no such page. */
function readHistoryDepth(): number {
  return Number(history.state?.editorDepth ?? 0);
}

/**
 * Keeps the editor open on the todo in the URL's `todo` parameter, until the owning page is destroyed. The parameter
 * `occurrence` is the date of a later occurrence.
 */
export class EditorRoute {
  private readonly store = inject(TodoStore);
  private readonly notices = inject(Notices);
  private readonly router = inject(Router);
  private readonly route = inject(ActivatedRoute);
  private readonly location = inject(Location);
  private readonly injector = inject(EnvironmentInjector);
  private dialog: Promise<EditorDialog> | undefined;
  private previousDepth = readHistoryDepth();

  constructor(todoKey: Signal<string | undefined>) {
    effect(() => {
      const key = this.store.loaded() ? todoKey() : undefined;
      untracked(() => this.show(key));
    });
    this.router.events
      .pipe(takeUntilDestroyed())
      .subscribe((event) => event instanceof NavigationEnd && this.recordHistoryDepth());
    inject(DestroyRef).onDestroy(() => this.show(undefined));
  }

  open(todo: Occurrence): void {
    const queryParams = { todo: getQualifiedTodoId(todo), occurrence: todo.isLater ? todo.dueDate : null };
    void this.router.navigate([], { queryParams, queryParamsHandling: 'merge' });
  }

  private show(key: string | undefined): void {
    if (key) this.dialog = loadEditor(this.injector);
    const laterDate = this.route.snapshot.queryParamMap.get('occurrence') ?? undefined;
    const navigation = { close: () => this.close(), replaceKey: (todo: string) => this.replaceParams({ todo }) };
    this.dialog?.then(
      (dialog) => dialog.show(key, laterDate, navigation),
      () => key && this.handleLoadError(),
    );
  }

  /** Any link can open the editor, so its history entries are counted here and not where they are pushed. */
  private recordHistoryDepth(): void {
    const { trigger, extras, finalUrl, previousNavigation } = this.router.lastSuccessfulNavigation() ?? {};
    if (trigger === 'imperative' && previousNavigation && finalUrl?.queryParamMap.has('todo')) {
      const wasOpen = previousNavigation.finalUrl?.queryParamMap.has('todo');
      const isCounted = !extras?.replaceUrl && (!wasOpen || this.previousDepth > 0);
      history.replaceState({ ...history.state, editorDepth: this.previousDepth + Number(isCounted) }, '');
    }
    this.previousDepth = readHistoryDepth();
  }

  private handleLoadError(): void {
    this.notices.showError('The editor did not open.', createChunkLoadError());
    this.close();
  }

  /** Goes back to the page under the editor, so that no history entry is left for which Back does nothing. */
  private close(): void {
    if (readHistoryDepth() > 0) this.location.historyGo(-readHistoryDepth());
    else this.replaceParams({ todo: null, occurrence: null });
  }

  private replaceParams(queryParams: Params): void {
    void this.router.navigate([], { queryParams, queryParamsHandling: 'merge', replaceUrl: true });
  }
}
