import { DestroyRef, effect, inject, untracked } from '@angular/core';
import { Device } from '../device/device';
import { TodoStore } from '../todos/todo-store';
import { SharedSocket } from './shared-socket';
import { Syncer } from './syncer';

const TICK_MS = 500;
const ACTIVITY_EVENTS = ['pointermove', 'pointerdown', 'keydown', 'wheel', 'visibilitychange'];

/** Runs the syncer on a timer, user activity and network events, until the calling component is destroyed. */
export function startSync(): void {
  const [store, device, syncer] = [inject(TodoStore), inject(Device), inject(Syncer)];
  const socket = inject(SharedSocket);

  function warnOfUnstoredCommands(event: Event): void {
    if (device.isVolatile() && device.queue().length > 0) event.preventDefault();
  }

  void syncer.refresh();
  socket.restart();
  // Safari would otherwise evict the storage, including the queue, after a week without a visit.
  navigator.storage?.persist?.().catch(() => undefined);
  effect(() => store.pending().length > 0 && untracked(() => syncer.runIfDue()));
  const timer = setInterval(() => syncer.runIfDue(), TICK_MS);
  const controller = new AbortController();
  const { signal } = controller;
  // Host listeners would trigger change detection for the whole app on each event.
  for (const type of ACTIVITY_EVENTS)
    document.addEventListener(type, () => syncer.recordActivity(), { signal, passive: true });
  addEventListener('online', () => syncer.refresh(), { signal });
  addEventListener('offline', () => syncer.refresh(), { signal });
  for (const type of ['online', 'offline']) addEventListener(type, () => socket.restart(), { signal });
  document.addEventListener('visibilitychange', () => socket.restart(), { signal });
  addEventListener('beforeunload', warnOfUnstoredCommands, { signal });
  inject(DestroyRef).onDestroy(() => {
    controller.abort();
    socket.stop();
    clearInterval(timer);
  });
}
