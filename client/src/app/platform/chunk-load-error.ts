import { ApiError } from '@todo-stack/sdk';

/** For a lazily loaded chunk of the app. A browser may not request a failed one again until a reload. */
export function createChunkLoadError(): ApiError {
  return new ApiError('Part of the app could not be loaded. Reload the page when you are online.');
}
