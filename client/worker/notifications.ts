import { getQualifiedTodoId } from '@todo-stack/shared-types';
import { recordNotificationAction } from '../src/app/platform/notification-actions.ts';

declare const self: ServiceWorkerGlobalScope;

interface PushNotification extends NotificationOptions {
  title: string;
  data: { todoId: string; listId?: string };
}

self.addEventListener('push', (event) => {
  const notification: PushNotification | undefined = event.data?.json().notification;
  if (notification) event.waitUntil(self.registration.showNotification(notification.title, notification));
});

self.addEventListener('notificationclick', (event) => {
  const data: PushNotification['data'] | null = event.notification.data;
  event.notification.close();
  const url = data ? buildTodoUrl(data, event.action) : '/';
  event.waitUntil(event.action ? recordNotificationAction(url).finally(() => openUrl(url)) : openUrl(url));
});

// Only the page has the credential to update the subscription on the server, which it does at startup.
self.addEventListener('pushsubscriptionchange', (event) => {
  const options = { body: 'Open the app to get them again.', tag: 'subscription' };
  event.waitUntil(self.registration.showNotification('Reminders have stopped on this device', options));
});

/** `action` is the button that was pressed, or empty for a click on the notification itself. */
function buildTodoUrl({ todoId, listId }: PushNotification['data'], action: string): string {
  const key = getQualifiedTodoId({ id: todoId, listId });
  return action ? `/reminder?todo=${key}&action=${action}` : `/?todo=${key}`;
}

async function openUrl(url: string): Promise<void> {
  const [lastFocused] = await self.clients.matchAll({ type: 'window' });
  if (!lastFocused) return void (await self.clients.openWindow(url));
  // Focus first: the click's user activation can expire during navigation. Safari may reject `focus()` anyway.
  await lastFocused.focus().catch(() => undefined);
  await lastFocused.navigate(url).catch(() => self.clients.openWindow(url));
}
