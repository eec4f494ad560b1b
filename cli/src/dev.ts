import { resolve } from 'node:path';
import { styleText } from 'node:util';
import { Activity } from '../../local/src/lib/activity.ts';
import { getErrorMessage, UserError } from '../../local/src/lib/errors.ts';
import type { Outputs } from '../../local/src/lib/outputs-file.ts';
import { ROOT } from '../../local/src/lib/root.ts';
import { findProjectRoot } from '../../local/src/program/project.ts';
import { type Config, DEFAULT_STACK } from '../../local/src/program/stack-file.ts';
import { type Runtime, startRuntime } from '../../local/src/runtime.ts';
import { logToTerminal, printLogLine } from '../../local/src/terminal-log.ts';
import { DATA_FLAG, parseArguments, parseIntegerFlag } from './options.ts';
import { watchSources } from './watch.ts';

/** Exiting with work in progress loses no data: the runtime survives `kill -9`. */
const SHUTDOWN_TIMEOUT_MS = 3000;

export async function runDevCommand(args: string[]): Promise<void> {
  const { flags } = parseArguments(args, {
    port: { type: 'string', default: '3000' },
    'client-port': { type: 'string', default: '8100' },
    'no-client': { type: 'boolean' },
    data: DATA_FLAG,
    stack: { type: 'string', default: DEFAULT_STACK },
    config: { type: 'string', multiple: true, default: [] },
    skip: { type: 'string', multiple: true, default: [] },
    'built-in': { type: 'boolean' },
  });
  const root = flags['built-in'] ? ROOT : findProjectRoot();
  const activity = new Activity();
  let runtime: Runtime | undefined;
  async function shutDown(): Promise<void> {
    setTimeout(() => process.exit(), SHUTDOWN_TIMEOUT_MS);
    activity.removeAllListeners();
    await runtime?.[Symbol.asyncDispose]();
    process.exit();
  }
  let shutdownPromise: Promise<void> | undefined;
  // SIGINT can arrive twice: from the terminal, and forwarded by a launcher.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => (shutdownPromise ??= shutDown()));

  logToTerminal(activity);
  const runtimePromise = startRuntime({
    data: flags.data,
    root,
    skip: flags.skip,
    stack: flags.stack,
    config: parseConfigAssignments(flags.config),
    port: parseIntegerFlag('--port', flags.port, 0, 65_535),
    clientPort: flags['no-client'] ? undefined : parseIntegerFlag('--client-port', flags['client-port'], 0, 65_535),
    activity,
    onClientBuild: () => console.error('Building the app. The first time, this takes a minute or two.'),
  });
  const watcherReady = watchSources(root, resolve(flags.data), async () => {
    await (await runtimePromise).reload().then(
      () => printLogLine('Reloaded.'),
      (error: unknown) =>
        printLogLine(`Not reloaded, so the last version is still running.\n${getErrorMessage(error)}`, 'red'),
    );
  });
  runtime = await runtimePromise;
  await watcherReady;
  console.log(formatBanner(runtime.outputs, resolve(flags.data)));
}

function parseConfigAssignments(assignments: string[]): Config {
  return Object.fromEntries(
    assignments.map((assignment) => {
      const [, key, text = ''] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
      if (!key) throw new UserError('--config takes KEY=VALUE, like --config auth=none.');
      try {
        return [key, JSON.parse(text)];
      } catch {
        return [key, text];
      }
    }),
  );
}

function formatBanner({ clientUrl, apiUrl, issuer, consoleUrl, userPoolId }: Outputs, dataDirectory: string): string {
  const urls = { App: clientUrl, API: apiUrl, Reference: `${apiUrl}/docs`, Console: consoleUrl, Issuer: issuer };
  const quoteShellArgument = (argument: string): string =>
    /^[\w./-]+$/.test(argument) ? argument : `'${argument.replaceAll("'", "'\\''")}'`;
  // The command has absolute paths so that it works in any directory, and a substitution so that no token is printed.
  const token = userPoolId
    ? `$(node ${quoteShellArgument(process.argv[1] ?? '')} token alice --data ${quoteShellArgument(dataDirectory)})`
    : '$TOKEN';
  const authHeaderFlag = userPoolId || issuer ? ` -H "Authorization: Bearer ${token}"` : '';
  return [
    ...Object.entries(urls).flatMap(([name, url]) => (url ? `${name.padEnd(10)} ${styleText('bold', url)}` : [])),
    '',
    `curl${authHeaderFlag} ${apiUrl}/todos`,
    '',
    'Ready. Ctrl-C stops it.',
  ].join('\n');
}
