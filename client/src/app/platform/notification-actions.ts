// A notification action can only open a URL, and anyone can send a link to that URL. So the service worker records
// each action in Cache Storage, which no other origin can write, and the page executes only a recorded action.

const CACHE_NAME = 'presses';

export async function recordNotificationAction(url: string): Promise<void> {
  const cache = await caches.open(CACHE_NAME);
  await cache.put(url, new Response());
}

/** Deletes the record for `url`. Returns true if there was one. */
export async function consumeNotificationAction(url: string): Promise<boolean> {
  try {
    const cache = await caches.open(CACHE_NAME);
    return await cache.delete(url);
  } catch {
    // A browser that allows no storage has no service worker either.
    return false;
  }
}
