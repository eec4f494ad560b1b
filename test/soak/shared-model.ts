import { isDeepStrictEqual } from 'node:util';

// The model of one todo that may be in either of two lists. The state holds the todo under the list's index. Each
// builder takes a request and its response (undefined on failure), and returns an operation for `isLinearizable`.

/** Far enough ahead that completing a daily todo always leads to the next day. */
export const FIRST_DAY = '2100-01-01';

export const INITIAL_STATE = { 0: null, 1: null, moves: {} };

/** A move copies again if the todo was edited meanwhile, but only the last copy and an observed copy matter. */
const MAX_COPIES = 3;

const getNextDay = (day) => new Date(Date.parse(day) + 86_400_000).toISOString().slice(0, 10);

/** Picks the fields that the soak test writes. Each write has a unique marker in `notes` or `category`. */
export function pickModelFields({ notes, category = null, dueDate, version }) {
  return { notes, category, dueDate, version };
}

const hasSameFields = (todo, other) =>
  Boolean(todo) && isDeepStrictEqual(pickModelFields(todo), pickModelFields(other));
const acceptState = (condition, state) => (condition ? state : undefined);

export function buildReadOperation(list, response) {
  return {
    apply: (state) =>
      acceptState(
        !response || (response.status === 404 ? !state[list] : hasSameFields(state[list], response.body)),
        state,
      ),
  };
}

export function buildSaveOperation(list, { notes }, response) {
  return {
    apply(state) {
      const saved = pickModelFields({ notes, dueDate: FIRST_DAY, version: (state[list]?.version ?? 0) + 1 });
      return acceptState(!response || response.headers.etag?.startsWith(`"${saved.version}-`), {
        ...state,
        [list]: saved,
      });
    },
  };
}

/**
 * `ifMatch` is the todo whose ETag was sent, if any. A completion specifies its due date, and advances the todo no
 * further than the following day.
 */
export function buildPatchOperation(list, { done, ...fields }, ifMatch, response) {
  return {
    apply(state) {
      const todo = state[list];
      if (!todo) return acceptState(response?.status === 404, state);
      if (response?.status === 412) return acceptState(ifMatch && !hasSameFields(todo, ifMatch), state);
      // The two copies that a move leaves both increment from one version, so only the version proves an ETag stale.
      if (ifMatch && ifMatch.version !== todo.version) return undefined;
      const dueDate = done && todo.dueDate <= fields.dueDate ? getNextDay(fields.dueDate) : todo.dueDate;
      const patched = pickModelFields({ ...todo, ...fields, dueDate, version: todo.version + 1 });
      return acceptState(!response || (response.status === 200 && hasSameFields(patched, response.body)), {
        ...state,
        [list]: patched,
      });
    },
  };
}

export function buildDeleteOperation(list, response) {
  return { apply: (state) => acceptState(!response || response.status === 204, { ...state, [list]: null }) };
}

/**
 * A move is not a transaction, and other requests may see the todo in both lists. But it overwrites only an unedited
 * copy, and deletes only a version that has been copied, so it loses no write.
 */
export function buildMoveOperation(from, moveId, response) {
  const to = 1 - from;
  const getMoveProgress = (state) => state.moves[moveId] ?? { copies: 0 };
  const withMoveProgress = (state, changes) => ({
    ...state,
    moves: { ...state.moves, [moveId]: { ...getMoveProgress(state), ...changes } },
  });
  const readSource = (state) =>
    state[from] &&
    getMoveProgress(state).copies < MAX_COPIES &&
    withMoveProgress(state, { todo: pickModelFields(state[from]) });
  function writeCopy(state) {
    const { todo, copies } = getMoveProgress(state);
    if (!todo || (state[to] && !state[to].isCopy)) return undefined;
    const source = hasSameFields(state[from], todo) ? { ...todo, isCopied: true } : state[from];
    const copy = { ...todo, version: todo.version + 1, isCopy: true };
    return { ...withMoveProgress(state, { todo: undefined, copies: copies + 1 }), [from]: source, [to]: copy };
  }
  const deleteSource = (state) => acceptState(state[from]?.isCopied, { ...state, [from]: null });
  return {
    steps: [readSource, writeCopy, deleteSource],
    apply(state) {
      const { [moveId]: _, ...moves } = state.moves;
      return acceptState(response?.status === 409 || (response && !state[from]), { ...state, moves });
    },
  };
}
