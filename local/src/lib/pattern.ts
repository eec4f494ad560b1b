import { UserError } from './errors.ts';

/** Matches a value against an event pattern, as Lambda's filters and SNS's filter policies do. */
export function matchesPattern(pattern: unknown, value: unknown): boolean {
  if (Array.isArray(pattern)) return pattern.some((rule) => matchesRule(rule, value));
  const members = new Map(value instanceof Object ? Object.entries(value) : []);
  return Object.entries(Object(pattern)).every(([key, nestedPattern]) =>
    matchesPattern(nestedPattern, members.get(key)),
  );
}

function matchesRule(rule: unknown, value: unknown): boolean {
  if (!(rule instanceof Object)) return rule === value;
  if ('prefix' in rule) return typeof value === 'string' && value.startsWith(String(rule.prefix));
  if ('exists' in rule) return rule.exists === (value !== undefined);
  throw new UserError(`The local runtime does not support the filter rule ${JSON.stringify(rule)}`);
}
