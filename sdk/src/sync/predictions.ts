import { getQualifiedTodoId } from '@todo-stack/shared-types';
import type { AppliedCommand } from '@todo-stack/shared-types/rules';

// A command's result holds only its own todo, so the replica predicts the changes of that todo's subtasks. `/sync`
// normally confirms each. If the replica's tree was outdated, the server may not have changed such a subtask, and
// `/sync` would never correct it.

/** Longer than the server takes to finish a cascade and to log its changes. */
const CONFIRMATION_TIMEOUT_MS = 120_000;

export interface Predictions {
  /** The qualified ids of the subtasks whose change `/sync` has not confirmed. */
  keys: string[];
  /** When the last of them was predicted. */
  at: number;
}

export function addPredictions(
  predictions: Predictions | undefined,
  appliedCommands: readonly AppliedCommand[],
): Predictions | undefined {
  const keys = appliedCommands
    .flatMap(({ subtaskChanges }) => subtaskChanges)
    .flatMap(({ before, after }) => [before, after].flatMap((todo) => (todo ? getQualifiedTodoId(todo) : [])));
  return keys.length > 0
    ? { keys: [...new Set([...(predictions?.keys ?? []), ...keys])], at: Date.now() }
    : predictions;
}

export function confirmPredictions(
  predictions: Predictions | undefined,
  receivedKeys: ReadonlySet<string>,
): Predictions | undefined {
  const keys = predictions?.keys.filter((key) => !receivedKeys.has(key)) ?? [];
  return predictions && keys.length > 0 ? { ...predictions, keys } : undefined;
}

export function arePredictionsOverdue(predictions: Predictions | undefined): boolean {
  return predictions !== undefined && Date.now() > predictions.at + CONFIRMATION_TIMEOUT_MS;
}
