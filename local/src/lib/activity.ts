import { EventEmitter } from 'node:events';

export interface RequestActivity {
  requestId: string;
  method: string;
  /** Excludes the query string, which can contain an API key. */
  path: string;
  status: number;
  ms: number;
  /** The stage's access log line. */
  accessLog?: string;
  /** The `reason` of a `GatewayError`. */
  error?: string;
}

export interface InvocationActivity {
  function: string;
  ms: number;
  cold: boolean;
  error?: string;
  stack?: string;
  logs: string[];
}

export interface AccessActivity {
  principal: string;
  action: string;
  resource: string;
  allowed: boolean;
}

export interface MessageActivity {
  channel: 'email' | 'sms';
  to: string;
  subject?: string;
  text: string;
}

/** Emits the runtime's events to the terminal log, the web console and tests. */
export class Activity extends EventEmitter<{
  request: [RequestActivity];
  invocation: [InvocationActivity];
  access: [AccessActivity];
  message: [MessageActivity];
  warning: [string];
}> {
  /** Reports a non-fatal error of a background task. */
  readonly warn = (error: unknown): void => {
    this.emit('warning', error instanceof Error ? error.message : String(error));
  };
}
