import { Injector, inject, provideAppInitializer, provideBrowserGlobalErrorListeners } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideRouter, withComponentInputBinding, withNavigationErrorHandler } from '@angular/router';
import { provideIonicAngular } from '@ionic/angular';
import { Session } from './app/platform/auth/session';
import { createChunkLoadError } from './app/platform/chunk-load-error';
import { CONFIG, loadConfig } from './app/platform/config';
import { loadTemporal } from './app/platform/time/temporal';
import { App } from './app/shell/app';
import { PAGE_ROUTES } from './app/shell/pages';
import { Device } from './app/state/device/device';
import { registerIcons } from './app/ui/icons';
import { Notices } from './app/ui/notices';

async function startApp(): Promise<void> {
  registerIcons();
  const [config] = await Promise.all([loadConfig(), loadTemporal()]);
  await bootstrapApplication(App, {
    providers: [
      { provide: CONFIG, useValue: config },
      provideBrowserGlobalErrorListeners(),
      provideIonicAngular({
        mode: 'md',
        rippleEffect: false,
        useSetInputAPI: true,
        animated: !matchMedia('(prefers-reduced-motion: reduce)').matches,
      }),
      provideRouter(
        PAGE_ROUTES,
        withComponentInputBinding(),
        withNavigationErrorHandler(() => inject(Notices).showError('The page did not open.', createChunkLoadError())),
      ),
      provideAppInitializer(async () => {
        const [session, injector] = [inject(Session), inject(Injector)];
        await session.start();
        if (session.state() === 'in') await injector.get(Device).waitUntilOpen();
      }),
    ],
  });
  document.getElementById('splash')?.remove();
  // Some private windows have no service workers. The app then needs the network to start.
  navigator.serviceWorker?.register('/ngsw-worker.js').catch(() => undefined);
}

startApp().catch((error: unknown) => {
  document.getElementById('start-failure')?.removeAttribute('hidden');
  console.error(error);
});
