import { expect } from 'chai';

const ACTIVE_ID_COUNT = 12;

/**
 * The expected state of one user's todos. Each write puts a unique marker, which names the user, in the todo's notes.
 *
 * A failed write may or may not take effect, even later. Its todo's state is then uncertain, so the todo is not written
 * again.
 */
export class UserModel {
  name: string;
  /** By todo id: `markers` in write order, with null for a deletion, and the `uncertainMarker` of a failed write. */
  todos = new Map();
  #activeIds = Array.from({ length: ACTIVE_ID_COUNT }, (_, index) => `t${index}`);
  #markerCount = 0;

  constructor(name: string) {
    this.name = name;
  }

  pickId(randomValue: number): string {
    return this.#activeIds[Math.floor(randomValue * ACTIVE_ID_COUNT)];
  }

  createMarker(): string {
    return `${this.name} ${++this.#markerCount}`;
  }

  exists(id: string): boolean {
    return Boolean(this.todos.get(id)?.markers.at(-1));
  }

  recordWrite(id: string, marker: string | null, isAcknowledged: boolean): void {
    if (marker === null && !this.exists(id)) return;
    const todo = this.todos.get(id) ?? { markers: [] };
    this.todos.set(id, todo);
    if (isAcknowledged) return void todo.markers.push(marker);
    todo.uncertainMarker = marker;
    this.#activeIds[this.#activeIds.indexOf(id)] = `t${ACTIVE_ID_COUNT + this.todos.size}-${++this.#markerCount}`;
  }

  checkTodo(id: string, todo): void {
    const { markers = [], uncertainMarker } = this.todos.get(id) ?? {};
    expect(todo?.notes ?? null, `${this.name}'s todo ${id}`).to.be.oneOf([markers.at(-1) ?? null, uncertainMarker]);
  }

  checkList(todos): void {
    const byId = new Map(todos.map((todo) => [todo.id, todo]));
    for (const id of new Set([...byId.keys(), ...this.todos.keys()])) this.checkTodo(id, byId.get(id));
  }

  checkOwnership(events): void {
    for (const { data } of events) expect(data.todo.notes.split(' ')[0]).to.equal(this.name);
  }

  /** Asserts that `events` has each change once, in order, and a failed write only if `todos` shows its effect. */
  checkHistory(events, todos): void {
    const actual = Map.groupBy(events.toReversed(), ({ subject }) => subject);
    for (const id of new Set([...actual.keys(), ...this.todos.keys()])) {
      const { markers = [], uncertainMarker } = this.todos.get(id) ?? {};
      const wasApplied = uncertainMarker === (todos.find((todo) => todo.id === id)?.notes ?? null);
      const recorded = (actual.get(id) ?? []).map(({ type, data }) =>
        type === 'todo.deleted' ? null : data.todo.notes,
      );
      expect(recorded, `the history of ${this.name}'s todo ${id}`).to.eql(
        wasApplied ? [...markers, uncertainMarker] : markers,
      );
    }
  }
}
