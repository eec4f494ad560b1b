/** Resolves after `milliseconds`, or as soon as `signal` is aborted. It never rejects. */
export function sleep(milliseconds: number, signal?: AbortSignal): Promise<undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(finish, signal?.aborted ? 0 : milliseconds);
    function finish(): void {
      clearTimeout(timer);
      signal?.removeEventListener('abort', finish);
      resolve(undefined);
    }
    signal?.addEventListener('abort', finish);
  });
}
