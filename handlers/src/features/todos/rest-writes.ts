import { TODO_FIELDS, type Todo, type TodoInput, type TodoPatch } from '@todo-stack/shared-types';
import { type ApplyResult, applyCommand, applyRestWrite, type RuleContext } from '@todo-stack/shared-types/rules';
import type { Caller } from '../../access/authorize-request.ts';
import type { ListAccess } from '../../access/membership.ts';
import { ApiError, notFound } from '../../platform/api-error.ts';
import { PAGE_MARGIN_MS } from '../../platform/http/paging.ts';
import type { HttpExchange } from '../../platform/http/request.ts';
import { asTodoItem, getTodoKey, type TodoItem } from '../../platform/items/todos.ts';
import { log, toErrorFields } from '../../platform/log.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import { finishCascade } from './cascade.ts';
import { buildRuleContext, convertCommandError, createTodoWriter, type TodoStore, type TodoWriter } from './commit.ts';
import { omitFormerAssignee } from './former-assignee.ts';
import { toTodo } from './item.ts';
import { finishMove } from './move.ts';
import { createPreconditionError, type Precondition, parsePrecondition } from './preconditions.ts';
import { readStoredEntry, type StoredTodoEntry } from './stored-entry.ts';
import { type StoredResult, storeResult } from './write.ts';

const CLEARED_FIELDS: TodoPatch = Object.fromEntries(
  Object.entries(TODO_FIELDS).flatMap(([name, { isClearedBySave }]) => (isClearedBySave ? [[name, null]] : [])),
);

/**
 * Runs one REST request on the todo `id` as commands. Such a request has no idempotency key and does not follow a moved
 * todo, but it may have a precondition.
 */
export class RestWriter {
  readonly #writer: TodoWriter;
  readonly #caller: Caller;
  readonly #id: string;
  readonly #isSatisfiedBy: Precondition;

  constructor(store: TodoStore, { event, deadline }: HttpExchange, caller: Caller, id: string) {
    this.#writer = createTodoWriter(store, caller, deadline - PAGE_MARGIN_MS);
    this.#caller = caller;
    this.#id = id;
    this.#isSatisfiedBy = parsePrecondition(event.headers);
  }

  /** Creates or replaces the todo. */
  saveTodo(input: TodoInput): Promise<Todo> {
    return this.#writeFields({ ...CLEARED_FIELDS, ...omitFormerAssignee(input, this.#caller) }, true);
  }

  patchTodo(patch: TodoPatch): Promise<Todo> {
    return this.#writeFields(patch, false);
  }

  /** Deleting a missing todo succeeds, whatever the precondition. */
  async deleteTodo(subtasks: boolean | undefined): Promise<void> {
    const command = { id: this.#id, type: 'delete', todoId: this.#id, subtasks } as const;
    await this.#retry(async (entry) =>
      asTodoItem(entry)
        ? this.#apply(entry, (todo, context) => applyCommand(todo, command, context))
        : { todo: undefined, cascadeKey: undefined },
    );
  }

  async moveTodo(destinationAccess: ListAccess): Promise<Todo> {
    const { table, author } = this.#writer;
    const cascadeKey = getTodoKey(destinationAccess.partition, this.#id);
    const command = {
      id: this.#id,
      type: 'move',
      todoId: this.#id,
      to: destinationAccess.partition.listId ?? null,
    } as const;
    const todo = await this.#retry(async (entry) => {
      const source = asTodoItem(entry);
      if (!source) {
        // If an earlier request completed this move, return the copy.
        const copy = await table.get(cascadeKey);
        if (copy?.copiedFrom !== this.#caller.partition.pk) throw notFound('todo');
        return { todo: toTodo(copy), cascadeKey };
      }
      // Resume a move to this destination without the precondition: an error could leave the todo in both lists.
      if (source.claimedFor === cascadeKey.pk) {
        const copy = await finishMove(table, source, { author, destinationAccess });
        return copy && { todo: copy, cascadeKey };
      }
      if (!source.claimId || source.pk === cascadeKey.pk)
        return this.#apply(source, (todo, context) => applyCommand(todo, command, context), destinationAccess);
      if ((source.claimedUntil ?? 0) < Date.now()) return void (await finishMove(table, source));
      throw new ApiError('move_in_progress', 'The todo is being moved to another list. Try again in half a minute.');
    });
    if (!todo) throw notFound('todo');
    return todo;
  }

  async #writeFields(fields: TodoPatch, mayCreate: boolean): Promise<Todo> {
    let occurrence = fields.dueDate ?? undefined;
    const todo = await this.#retry((entry) => {
      if (!asTodoItem(entry) && !mayCreate) throw notFound('todo');
      // `occurrence` is fixed across retries, so that a concurrent duplicate does not complete the next occurrence.
      occurrence ??= asTodoItem(entry)?.dueDate;
      return this.#apply(entry, (todo, context) => applyRestWrite(todo, { id: this.#id, fields, occurrence }, context));
    });
    if (!todo) throw notFound('todo');
    return todo;
  }

  /** Calls `attempt` with a new read until it returns a result, and then runs that result's cascade. */
  async #retry(attempt: (entry: StoredTodoEntry) => Promise<StoredResult | undefined>): Promise<Todo | undefined> {
    const key = getTodoKey(this.#caller.partition, this.#id);
    const { todo, cascadeKey } = await retryOnConflict(async () => {
      const entry = await readStoredEntry(this.#writer.table, key);
      return entry?.cascade ? void (await finishCascade(this.#writer, key)) : attempt(entry);
    });
    // The request has had its effect, so it must not fail. The worker finishes the cascade.
    if (cascadeKey) {
      await finishCascade(this.#writer, cascadeKey).catch((error: unknown) =>
        log('warn', 'cascade deferred', { requestId: this.#caller.requestId, ...toErrorFields(error) }),
      );
    }
    return todo;
  }

  async #apply(
    entry: StoredTodoEntry,
    applyRules: (todo: TodoItem | undefined, context: RuleContext) => ApplyResult,
    destinationAccess?: ListAccess,
  ): Promise<StoredResult | undefined> {
    const caller = this.#caller;
    const { timeZone } = caller.profile;
    const todo = asTodoItem(entry);
    if (!this.#isSatisfiedBy(todo)) throw createPreconditionError();
    const result = applyRules(todo, buildRuleContext(destinationAccess ?? caller, caller, timeZone));
    if (result.outcome === 'refused') throw convertCommandError(result.refusal);
    if (result.outcome === 'moot') return { todo: todo && toTodo(todo), cascadeKey: undefined };
    const location = { key: getTodoKey(caller.partition, this.#id), entry };
    return storeResult(this.#writer, location, result, { timeZone, destinationAccess });
  }
}
