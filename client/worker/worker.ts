import { clientsClaim, type WorkboxPlugin } from 'workbox-core';
import { PrecacheFallbackPlugin, precacheAndRoute } from 'workbox-precaching';
import { NavigationRoute, registerRoute } from 'workbox-routing';
import { NetworkFirst, NetworkOnly } from 'workbox-strategies';
import { hasTemporal, TEMPORAL_POLYFILL_URL } from '../src/app/platform/time/temporal.ts';
import './notifications.ts';

// Caches the app's own files, and handles no other request. A service worker keeps the content security policy that
// it was installed with, which would block its API requests after a change of the API's origin.

declare const self: ServiceWorkerGlobalScope;
declare const APP_FILES: { url: string; revision: string; integrity?: string }[];

/** On a connection that stalls, the app starts from the cache. */
const networkTimeoutSeconds = 2;

/** Workbox treats any HTTP response as a success, and would not fall back to the cache. */
const failOnServerError: WorkboxPlugin = {
  async fetchDidSucceed({ response }) {
    if (response.status >= 500) throw new Error(`The host returned status ${response.status}`);
    return response;
  },
};

// Network first, since the page carries the content security policy, and /config.json the API's URL.
const pageStrategy = new NetworkOnly({
  networkTimeoutSeconds,
  plugins: [failOnServerError, new PrecacheFallbackPlugin({ fallbackURL: '/index.html' })],
});
const configStrategy = new NetworkFirst({ networkTimeoutSeconds, cacheName: 'config', plugins: [failOnServerError] });
registerRoute(new NavigationRoute(pageStrategy));
registerRoute('/config.json', configStrategy);
precacheAndRoute(APP_FILES.filter(({ url }) => url !== TEMPORAL_POLYFILL_URL || !hasTemporal()));

self.addEventListener('install', (event) => {
  event.waitUntil(configStrategy.handle({ event, request: '/config.json' }).then(() => self.skipWaiting()));
});
clientsClaim();
