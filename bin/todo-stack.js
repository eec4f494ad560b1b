#!/usr/bin/env node
import './check-node-version.js';
import './load-temporal.js';
import { existsSync } from 'node:fs';
import module from 'node:module';

// make and npx cannot forward SIGKILL, so a process that they start polls for the exit of its parent.
if (process.env.TODO_STACK_EXIT_WITH_PARENT || process.env.npm_command === 'exec') {
  const parentPid = process.ppid;
  setInterval(() => process.ppid === parentPid || process.kill(process.pid, 'SIGTERM'), 250).unref();
}

module.enableCompileCache();
const source = new URL('../cli/src/main.ts', import.meta.url);
const { main } = await import(existsSync(source) ? source : '../dist/cli/src/main.js');
await main(process.argv.slice(2));
