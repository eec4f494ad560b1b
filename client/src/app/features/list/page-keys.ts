import { isInInputOrDialog } from '../shortcuts/app-keys';

type PageCommand = 'undo' | 'add' | 'search' | 'enterList' | 'escape';

/**
 * Handles the page's shortcuts, unless a row has handled the event or the user is typing. `isInputUntouched` means that
 * the focused input has no typing for Ctrl+Z to undo.
 */
export function handlePageKeydown(
  event: KeyboardEvent,
  isInputUntouched: boolean,
  commands: Record<PageCommand, () => void>,
): void {
  const { target, key } = event;
  if (event.defaultPrevented) return;
  const hasModifier = event.ctrlKey || event.metaKey;
  const isUndo = key === (hasModifier ? 'z' : 'u') && !event.shiftKey;
  if (isInInputOrDialog(event) && !(isUndo && hasModifier && isInputUntouched)) {
    if (key === 'Escape' && target instanceof HTMLElement) target.blur();
    return;
  }
  if (isUndo) commands.undo();
  else if (hasModifier || event.altKey) return;
  else if (key === 'Escape') commands.escape();
  else if (key === 'n') commands.add();
  else if (key === '/') commands.search();
  else if (key === 'ArrowDown' || key === 'j') commands.enterList();
  else return;
  event.preventDefault();
}
