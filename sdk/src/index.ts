// The typed client and the sync engine. They use only what both browsers and Node have.

export * from './client/api-client.ts';
export * from './client/api-error.ts';
export type { RouteInput } from './client/request.ts';
export * from './sleep.ts';
export * from './sync/change-socket.ts';
export * from './sync/command-queue.ts';
export * from './sync/poll-schedule.ts';
export * from './sync/queue-migration.ts';
export * from './sync/queued-command.ts';
export { isRetryable } from './sync/rejections.ts';
export * from './sync/replica.ts';
export * from './sync/sync-engine.ts';
