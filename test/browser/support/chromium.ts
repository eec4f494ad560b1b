import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import {
  type Browser,
  type BrowserContext,
  type BrowserContextOptions,
  chromium,
  type LaunchOptions,
} from 'playwright-core';

const EXECUTABLE_NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** Disables Chromium's background requests. The last flag fails DNS resolution for every host but loopback. */
const LOOPBACK_ONLY_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-domain-reliability',
  '--disable-quic',
  '--disable-sync',
  '--no-first-run',
  '--no-pings',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
];

/** Chromium reads only the last --disable-features flag, so this repeats the features that Playwright's flag lists. */
const PLAYWRIGHT_DISABLED_FEATURES = [
  'AimEnabled',
  'AvoidCorsURLLoaderRestartOnRedirect',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
  'SuppressFullscreenFromUnfocusedView',
  'ThirdPartyStoragePartitioning',
];

/** Rendering the address bar's popups takes over a second of processor time for each browser context. */
const OMNIBOX_FEATURES = ['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup'];

export function launchChromium(): Promise<Browser> {
  return chromium.launch(getLaunchOptions());
}

/** Launches a browser with a persistent profile in `directory`. */
export function launchWithProfile(directory: string, options: BrowserContextOptions): Promise<BrowserContext> {
  return chromium.launchPersistentContext(directory, { ...getLaunchOptions(), ...options });
}

function getLaunchOptions(): LaunchOptions {
  const candidatePaths = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((directory) => EXECUTABLE_NAMES.map((name) => join(directory, name)));
  const executablePath = process.env.CHROMIUM || candidatePaths.find((path) => existsSync(path));
  if (!executablePath) throw new Error('No Chromium on PATH. Install it, or set CHROMIUM to its executable.');
  const disabledFeatures = [...PLAYWRIGHT_DISABLED_FEATURES, ...OMNIBOX_FEATURES];
  return { executablePath, args: [...LOOPBACK_ONLY_FLAGS, `--disable-features=${disabledFeatures.join(',')}`] };
}
