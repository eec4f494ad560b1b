import { once } from 'node:events';
import { SyncPage, Ticket } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { WebSocket } from 'ws';
import type { BenchStack } from './stack.ts';

export async function fetchSyncPage(stack: BenchStack, token: string, since: string): Promise<SyncPage> {
  return v.parse(SyncPage, JSON.parse(await stack.send(token, 'GET', `/sync?since=${since}`)));
}

/** Reads every sync page, and returns the last page's sync token. */
export async function fetchLatestSyncToken(stack: BenchStack, token: string): Promise<string> {
  await stack.waitUntilIdle();
  let page = await fetchSyncPage(stack, token, '');
  while (page.more) page = await fetchSyncPage(stack, token, page.token);
  return page.token;
}

export async function openSocket(stack: BenchStack, token: string, device: string): Promise<WebSocket> {
  const { url } = v.parse(Ticket, JSON.parse(await stack.send(token, 'POST', `/sync/ticket?device=${device}`)));
  const socket = new WebSocket(url);
  await once(socket, 'open');
  return socket;
}
