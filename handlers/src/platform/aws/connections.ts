import type { Agent } from 'node:http';
import type { Duplex } from 'node:stream';
import { loadTransport, type Protocol } from '../outbound.ts';

/**
 * A connection that has been idle for longer is discarded. Lambda freezes a function between events and silently drops
 * its idle connections, and a write that fails on one is indistinguishable from a write whose response was lost.
 */
const MAX_IDLE_MS = 3000;

const agents = new Map<Protocol, Agent>();
const idleSince = new WeakMap<Duplex, number>();

/** Returns the connection pool that all of a function's calls to AWS share. */
export function getSharedAgent(protocol: Protocol): Agent {
  let agent = agents.get(protocol);
  if (!agent) {
    agent = new (loadTransport(protocol).Agent)({ keepAlive: true, maxSockets: 50 });
    agent.on('free', (socket: Duplex) => idleSince.set(socket, Date.now()));
    agents.set(protocol, agent);
  }
  return agent;
}

/** An agent's own `timeout` cannot do this: no timer runs during a freeze, and the next call comes before it fires. */
export function dropIdleConnections(idleMs: number = MAX_IDLE_MS): void {
  const now = Date.now();
  for (const agent of agents.values()) {
    for (const socket of Object.values(agent.freeSockets).flat()) {
      if (socket && now - (idleSince.get(socket) ?? 0) >= idleMs) socket.destroy();
    }
  }
}
