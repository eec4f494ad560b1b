import type { CommandError } from './state.ts';

class CommandException extends Error {
  readonly refusal: CommandError;

  constructor(refusal: CommandError) {
    super(refusal.detail);
    this.refusal = refusal;
  }
}

export function createCommandException(reason: CommandError['reason'], detail: string): Error {
  return new CommandException({ reason, detail });
}

export function createValidationException(field: string, message: string): Error {
  return new CommandException({
    reason: 'validation_failed',
    detail: `${field}: ${message}`,
    fieldErrors: { [field]: message },
  });
}

/**
 * Runs `rule`, and converts a `CommandException` to a `refused` result. Callers may be in another bundle than the
 * class, where `instanceof` would fail.
 */
export function catchCommandException<Value>(rule: () => Value): Value | { outcome: 'refused'; refusal: CommandError } {
  try {
    return rule();
  } catch (error) {
    if (error instanceof CommandException) return { outcome: 'refused', refusal: error.refusal };
    throw error;
  }
}
