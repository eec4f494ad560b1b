import { computeEtag, type Todo } from '@todo-stack/shared-types';
import type { Caller } from '../../access/authorize-request.ts';
import { redactTodo } from '../../access/redact.ts';
import { json, type Reply } from '../../platform/http/reply.ts';

export function buildTodoReply(todo: Todo, { credential }: Caller): Reply {
  return json(200, redactTodo(todo, credential), { etag: computeEtag(todo) });
}
