import { output, RunError } from '@pulumi/pulumi';
import { formatFieldPath } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { findSettingConflicts, type SettingError } from './conflicts.ts';
import { EventSettings, RouteSettings } from './route-schema.ts';
import { Settings } from './schema.ts';
import { isPending, isSchema } from './values.ts';

// Each `validate*` function validates its input and applies the defaults. `prefix` precedes the key in error messages.

/** Validates the component's arguments, including conflicts between settings. */
export function validateSettings(args: unknown, prefix: string): Settings {
  return parseSettings(Settings, args, prefix, findSettingConflicts);
}

/** Validates each key of the stack's configuration. Conflicts are not checked, because the program may add settings. */
export function validateStackConfig(config: unknown, prefix: string): Settings {
  return parseSettings(Settings, config, prefix, () => []);
}

export function validateRouteSettings(args: unknown, prefix: string): RouteSettings {
  return parseSettings(RouteSettings, args, prefix, () => []);
}

export function validateEventSettings(args: unknown, prefix: string): EventSettings {
  return parseSettings(EventSettings, args, prefix, () => []);
}

function parseSettings<T>(
  schema: v.GenericSchema<unknown, T>,
  args: unknown,
  prefix: string,
  findConflicts: (parsed: T) => SettingError[],
): T {
  function assertValid(value: unknown): void {
    const result = v.safeParse(schema, value, { abortPipeEarly: true });
    const errors = result.success
      ? findConflicts(result.output)
      : result.issues.map(
          (issue): SettingError => [formatFieldPath(issue.path?.map(({ key }) => key) ?? []), issue.message],
        );
    // Pulumi prints a RunError without a stack trace.
    if (errors.length > 0) throw new RunError(errors.map(([key, message]) => `${prefix}${key} ${message}`).join('\n'));
  }
  assertValid(args);
  return v.parse(schema, withDeferredValidation(args, assertValid));
}

/**
 * Wraps each unresolved input in `value`, so that when it resolves, `assertValid` runs on the whole settings object
 * with the resolved value substituted. An input therefore meets the same rules as a plain value before any resource
 * uses it.
 */
function withDeferredValidation(value: unknown, assertValid: (resolved: unknown) => void): unknown {
  if (isPending(value)) {
    return output(value).apply((resolved) => {
      assertValid(resolved);
      return resolved;
    });
  }
  if (Array.isArray(value)) {
    return value.map((item, index) =>
      withDeferredValidation(item, (resolved) => assertValid(value.with(index, resolved))),
    );
  }
  if (!(value instanceof Object) || value instanceof Function || value instanceof URL || isSchema(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      key,
      withDeferredValidation(item, (resolved) => assertValid({ ...value, [key]: resolved })),
    ]),
  );
}
