/** Loads `node:zlib` on demand, because loading takes milliseconds and many requests do not need it. */
export function loadZlib(): typeof import('node:zlib') {
  return process.getBuiltinModule('node:zlib');
}
