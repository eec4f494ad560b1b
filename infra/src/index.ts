import '../../bin/check-node-version.js';

export type * from './settings/args.ts';
export { argsFromConfig } from './settings/stack-config.ts';
export { TodoApi } from './todo-api.ts';
