import { styleText } from 'node:util';
import type { Activity } from './lib/activity.ts';
import { sanitizeForTerminal } from './lib/terminal-text.ts';

export function printLogLine(text: string, colour: 'red' | 'yellow' | 'dim' | 'none' = 'none'): void {
  const line = colour === 'none' ? text : styleText(colour, text);
  console.log(`${styleText('dim', new Date().toTimeString().slice(0, 8))} ${line}`);
}

/** Prints requests, function logs, errors, IAM denials and warnings. The web console has the complete logs. */
export function logToTerminal(activity: Activity): void {
  activity.on('request', ({ method, path, status, ms, error }) => {
    if (method === 'OPTIONS' && status === 204) return;
    printLogLine(
      sanitizeForTerminal(`${status} ${method} ${path} ${ms} ms${error ? `  ${error}` : ''}`),
      status >= 500 ? 'red' : status >= 400 ? 'yellow' : 'none',
    );
  });
  activity.on('invocation', ({ function: name, logs, error, stack }) => {
    for (const line of logs) {
      const { text, stack } = parseLogLine(line);
      if (text) printLogLine(`${name}: ${sanitizeForTerminal(text)}${formatStackFrames(stack)}`, stack ? 'red' : 'dim');
    }
    if (error) printLogLine(`${name} failed: ${sanitizeForTerminal(error)}${formatStackFrames(stack)}`, 'red');
  });
  activity.on('access', ({ allowed, principal, action, resource }) => {
    if (!allowed) printLogLine(`IAM denied ${action} to ${principal} on ${sanitizeForTerminal(resource)}`, 'red');
  });
  activity.on('message', ({ channel }) =>
    printLogLine(`Captured an ${channel === 'sms' ? 'SMS' : 'e-mail'}. Read it in the console.`),
  );
  activity.on('warning', (warning) => printLogLine(warning, 'yellow'));
}

const STACK_FRAME_PATTERN = /^ {4}at .*/gm;

/** Formats the frames of `stack`, one per line, omitting the frames of Node and of the runtime. */
function formatStackFrames(stack: unknown): string {
  const frames = String(stack).match(STACK_FRAME_PATTERN) ?? [];
  const applicationFrames = frames.filter((frame) => /:\d+/.test(frame) && !/[ (]node:|\[worker eval\]/.test(frame));
  return applicationFrames.map((frame) => `\n${sanitizeForTerminal(frame)}`).join('');
}

/**
 * Splits a log line into display text and a stack trace. Returns neither for routine `request` and `swept` entries,
 * which add nothing to the gateway's log line.
 */
function parseLogLine(line: string): { text?: string; stack?: unknown } {
  try {
    const { level, message, stack, ...fields } = JSON.parse(line);
    if (typeof message !== 'string') return { text: line };
    if (level === 'info' && ['request', 'swept'].includes(message)) return {};
    return { text: [message, ...Object.entries(fields).map(([name, value]) => `${name}=${value}`)].join(' '), stack };
  } catch {
    const text = line.replace(STACK_FRAME_PATTERN, '');
    return text === line ? { text } : { text: text.trim(), stack: line };
  }
}
