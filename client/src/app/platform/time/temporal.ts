/** angular.json emits the polyfill under this fixed name, so that the service worker can tell it from the app's chunks. */
export const TEMPORAL_POLYFILL_URL = '/temporal-polyfill.js';

export function hasTemporal(): boolean {
  return 'Temporal' in globalThis;
}

export async function loadTemporal(): Promise<void> {
  if (!hasTemporal()) await import(TEMPORAL_POLYFILL_URL);
}
