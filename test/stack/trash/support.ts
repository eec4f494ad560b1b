export async function listIds(caller, path) {
  return (await caller.all(path)).map(({ id }) => id);
}

/** Saves `a`, with the subtasks `b` and `d`, and `c` under `b`. */
export async function saveTree(user) {
  for (const [id, parentId] of [['a'], ['b', 'a'], ['c', 'b'], ['d', 'a']]) await user.save(id, { parentId });
}
