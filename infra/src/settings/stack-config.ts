import { runtime, secret } from '@pulumi/pulumi';
import type { TodoApiArgs } from './args.ts';
import { validateStackConfig } from './validate.ts';

const PREFIX = 'todo-stack:';

/** Keys whose value is a string even if it is valid JSON. */
const TEXT_KEYS: readonly string[] = ['defaultPlan', 'clientDirectory'] satisfies (keyof TodoApiArgs)[];

/** A stack configuration contains no Pulumi outputs, so these are plain arrays that a program can extend. */
type ConfigArgs = TodoApiArgs & { corsOrigins?: string[]; callbackUrls?: string[] };

/** Reads and checks the stack's `todo-stack:` keys. All of them are read, so that a misspelt one is an error. */
export function argsFromConfig(): ConfigArgs {
  const entries = Object.entries(runtime.allConfig())
    .filter(([key]) => key.startsWith(PREFIX))
    .map(([key, text]) => ({ key: key.slice(PREFIX.length), text }))
    .map(({ key, text }) => [key, TEXT_KEYS.includes(key) ? text : parseJsonOrText(text)]);
  const settings = validateStackConfig(Object.fromEntries(entries), PREFIX);
  // Pulumi does not report which part of a key is secret, so all of a handler's variables are marked as secrets.
  for (const handlerSettings of [...Object.values(settings.routes ?? {}), ...Object.values(settings.events ?? {})]) {
    if (typeof handlerSettings === 'function') continue;
    for (const [name, value] of Object.entries(handlerSettings.environment))
      handlerSettings.environment[name] = secret(value);
  }
  const { corsOrigins, callbackUrls, ...rest } = settings;
  return {
    ...rest,
    corsOrigins: toStringArray(corsOrigins),
    ...(callbackUrls && { callbackUrls: toStringArray(callbackUrls) }),
  };
}

function toStringArray(list: unknown): string[] {
  return [list].flat().filter((item) => typeof item === 'string');
}

function parseJsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
