import { createEnvironmentInjector, EnvironmentInjector, effect, Injectable, inject, untracked } from '@angular/core';
import { ModalController } from '@ionic/angular';
import { getQualifiedTodoId, type List, type Todo } from '@todo-stack/shared-types';
import { TextActions } from '../../state/edits/text-actions';
import { formatListRemoval } from '../../state/lists/list-notices';
import { TodoStore } from '../../state/todos/todo-store';
import { Notices } from '../../ui/notices';
import { quoteText } from '../../ui/text-format';
import { DraftMigration } from './draft-migration';
import { EditedTodo } from './edited-todo';
import { Editor } from './editor';

/** How the editor changes the URL, which holds its open state. */
export interface EditorNavigation {
  close(): void;
  /** The todo has moved to another list. */
  replaceKey(key: string): void;
}

interface OpenEditor {
  /** The keys that the todo has had, oldest first. The URL may still have an earlier one. */
  keys: string[];
  /** Set once the editor has asked for its URL to be left, which must happen only once. */
  isClosing: boolean;
  dismiss(): Promise<void>;
}

/** Shows the editor in a modal. When it is created, it also saves the text that an earlier page left unsaved. */
@Injectable({ providedIn: 'root' })
export class EditorDialog {
  private readonly modals = inject(ModalController);
  private readonly store = inject(TodoStore);
  private readonly notices = inject(Notices);
  private readonly parentInjector = inject(EnvironmentInjector);
  private openEditor: OpenEditor | undefined;

  constructor() {
    inject(TextActions).recoverFromJournal();
    void inject(DraftMigration).migrateDrafts();
  }

  /** Opens the editor on the todo `key`, in place of any other. An undefined `key` dismisses it. */
  show(key: string | undefined, laterDate: string | undefined, navigation: EditorNavigation): void {
    if (key && this.openEditor?.keys.includes(key)) return;
    void this.openEditor?.dismiss();
    const todo = key ? this.store.byKey().get(key) : undefined;
    this.openEditor = todo && this.open(todo, laterDate, navigation);
    if (!key || todo) return;
    this.notices.showMessage('That todo no longer exists.');
    navigation.close();
  }

  private open(todo: Todo, laterDate: string | undefined, navigation: EditorNavigation): OpenEditor {
    let isDismissed = false;
    function close(): void {
      if (editor.isClosing) return;
      editor.isClosing = true;
      // The blur saves typed text now. On a touch screen, a tap on a button does not always move the focus.
      if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
      navigation.close();
    }
    const providers = [{ provide: EditedTodo, useFactory: () => new EditedTodo(todo, laterDate, close) }];
    const injector = createEnvironmentInjector(providers, this.parentInjector);
    // A click on the backdrop changes the URL, which then dismisses the modal.
    const modalPromise = this.presentModal(injector, () => {
      close();
      return isDismissed;
    });
    const editor: OpenEditor = {
      keys: [getQualifiedTodoId(todo)],
      isClosing: false,
      async dismiss() {
        editor.isClosing = isDismissed = true;
        await (await modalPromise).dismiss();
        injector.destroy();
      },
    };
    this.followTodo(editor, injector, navigation);
    return editor;
  }

  /** Keeps the URL on a todo that moves, and closes the editor of one that is gone. */
  private followTodo(editor: OpenEditor, injector: EnvironmentInjector, navigation: EditorNavigation): void {
    const edited = injector.get(EditedTodo);
    let lastList: List | undefined;
    const follow = (todo: Todo, isGone: boolean, list: List | undefined): void => {
      const key = getQualifiedTodoId(todo);
      if (editor.isClosing) return;
      if (isGone) {
        const goneText = `${quoteText(todo.description)} was deleted, or moved to a list that you are not in.`;
        edited.close();
        this.notices.showMessage(lastList && !list ? formatListRemoval(lastList) : goneText);
      } else if (key !== editor.keys.at(-1)) {
        editor.keys.push(key);
        navigation.replaceKey(key);
      }
      lastList = list;
    };
    effect(
      () => {
        const state = [edited.todo(), edited.isGone(), this.store.findList(edited.todo().listId)] as const;
        untracked(() => follow(...state));
      },
      { injector },
    );
  }

  private async presentModal(injector: EnvironmentInjector, canDismiss: () => boolean): Promise<HTMLIonModalElement> {
    const modal = await this.modals.create({
      component: Editor,
      injector,
      htmlAttributes: { 'aria-label': 'Edit todo' },
      canDismiss: async () => canDismiss(),
    });
    await modal.present();
    // On a touch screen, the on-screen keyboard would cover half of the editor.
    if (matchMedia('(hover: hover)').matches && document.activeElement === modal)
      modal.querySelector('textarea')?.focus();
    return modal;
  }
}
