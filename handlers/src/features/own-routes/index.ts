// What `todo-stack/handler` exports, for the handlers of other programs' routes and events.

import {
  type AuthContext,
  type CommandInput,
  type WriteResult as CommandResult,
  type EventType,
  Todo,
  type TodoEvent,
} from '@todo-stack/shared-types';
import type * as v from 'valibot';
import type { Reply } from '../../platform/http/reply.ts';
import type { GatewayEvent } from '../../platform/http/request.ts';
import type { LogFields } from '../../platform/log.ts';

export { ApiError, invalid, notFound } from '../../platform/api-error.ts';
export { empty, json } from '../../platform/http/reply.ts';
export type { AuthContext, CommandInput, CommandResult, EventType, Reply, TodoEvent };
// `Todo` is also a valibot schema, for describing a route.
export { Todo };

export interface PublicRequest {
  /** The values of the path's `{names}`, as the caller wrote them. */
  params: Record<string, string | undefined>;
  /** The query, checked against a valibot schema. One that does not fit is answered with 422. */
  query<Schema extends v.GenericSchema>(schema: Schema): v.InferOutput<Schema>;
  /** The body, a JSON object of at most 256 KiB, checked in the same way. */
  body<Schema extends v.GenericSchema>(schema: Schema): v.InferOutput<Schema>;
  requestId: string;
  /** The API's public URL, with its stage. */
  apiUrl: string;
  /** What is put here is added to the request's log line. */
  logFields: LogFields;
  /** The gateway's event, in payload format 2.0. */
  event: GatewayEvent;
}

/** The todos of the list that a request or an event is about. */
export interface Todos {
  /**
   * The todo with this `id`, or undefined. Like `todos`, it throws a 403 if the caller lacks the scope `todos:read`.
   */
  todo(id: string): Promise<Todo | undefined>;
  /** All todos of the list. Requires `todos: 'read'` in the handler's declaration. */
  todos(): AsyncIterable<Todo>;
  /**
   * Sends up to 100 commands as the caller, with a result for each. It needs `todos: 'write'`. It throws if the caller
   * may not write at all, or if the table fails, so no outcome is `unknown`.
   */
  send(...commands: CommandInput[]): Promise<CommandResult[]>;
}

/** An authorized request. */
export interface Request extends PublicRequest, Todos {
  auth: AuthContext;
  /** The shared list that the request is about, in which the caller has the route's role. Undefined for their own. */
  listId: string | undefined;
}

/** What a route's file exports as `handler`. */
export type Handler = (request: Request) => Reply | Promise<Reply>;

/** The `handler` export of a route with the scope `public`. */
export type PublicHandler = (request: PublicRequest) => Reply | Promise<Reply>;

/** The second argument of an event handler. Commands are sent as the event's user. */
export interface EventContext extends Todos {
  /** The API's public URL, with its stage. */
  apiUrl: string;
}

/** The `handler` export of an entry of `events`. If it throws, the event is delivered again. */
export type EventHandler<Type extends EventType = EventType> = (
  event: TodoEvent & { type: Type },
  context: EventContext,
) => unknown;
