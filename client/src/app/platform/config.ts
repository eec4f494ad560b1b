import { InjectionToken } from '@angular/core';
import { ClientConfig } from '@todo-stack/shared-types';
import * as v from 'valibot';

export const CONFIG = new InjectionToken<ClientConfig>('config');

/** Read at run time, so that one build serves any stack. */
export async function loadConfig(): Promise<ClientConfig> {
  // The request must match the preload link in index.html.
  const response = await fetch('/config.json');
  if (!response.ok) throw new Error(`GET /config.json returned status ${response.status}`);
  return v.parse(ClientConfig, await response.json());
}
