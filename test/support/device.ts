import {
  ApiClient,
  CommandQueue,
  createNetworkError,
  parseErrorResponse,
  StoredReplica,
  SyncEngine,
} from '@todo-stack/sdk';
import { Todo } from '@todo-stack/shared-types';
import { replaySteps } from '@todo-stack/shared-types/rules';
import * as v from 'valibot';
import { buildRequest } from '../../sdk/src/client/request.ts';
import { indexState } from './replica.ts';

/** An API client whose requests go to `sendRequest(method, path, body)`. An undefined response is a lost connection. */
class DelegatingClient extends ApiClient {
  constructor(sendRequest) {
    super('', undefined);
    this.sendRequest = sendRequest;
  }

  async send(route, input) {
    const { url, method } = buildRequest('http://127.0.0.1', route, input);
    const reply = await this.sendRequest(method, url.pathname + url.search, input.body);
    if (!reply) throw createNetworkError();
    const response = new Response(reply.text, { status: reply.status });
    if (!response.ok) throw await parseErrorResponse(response);
    return response;
  }
}

/** The app's sync engine, with no persistent storage. It makes a request only in `push` and `refresh`. */
export class Device {
  /** The error of the last round, if it failed. */
  error = undefined;

  constructor(sendRequest) {
    const storage = { read: async () => undefined, write: async () => {} };
    this.replica = new StoredReplica(storage, {});
    this.queue = new CommandQueue(this.replica);
    this.engine = new SyncEngine({
      api: new DelegatingClient(sendRequest),
      replica: this.replica,
      lockName: crypto.randomUUID(),
      getReplayContext: () => this.getContext(),
      isSignedIn: () => true,
      isVisible: () => false,
      onSuccess: () => Object.assign(this, { error: undefined }),
      onFailure: async (error) => void Object.assign(this, { error }),
    });
  }

  getContext() {
    return {
      now: Date.now(),
      timeZone: 'UTC',
      newId: () => crypto.randomUUID(),
      isMember: (listId) => Boolean(listId),
    };
  }

  /** The todos that the app would show: the replica's, with the pending commands applied. */
  getVisibleTodos() {
    const todos = new Map(this.replica.state.todos);
    replaySteps(todos, this.queue.getPending(), this.getContext());
    return todos;
  }

  /** Pushes and pulls. Returns the replica's state in the form of `fetchServerState`, or throws if the round fails. */
  async refresh() {
    await this.engine.refresh();
    if (this.error) throw this.error;
    const { todos, facts } = this.replica.state;
    return indexState(facts.lists, JSON.parse(JSON.stringify(v.parse(v.array(Todo), [...todos.values()]))));
  }
}
