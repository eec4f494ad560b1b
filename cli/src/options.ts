import { type ParseArgsOptionsConfig, parseArgs } from 'node:util';
import { getErrorMessage, UserError } from '../../local/src/lib/errors.ts';

export const DATA_FLAG = { type: 'string', default: '.local' } as const;

type ParsedArguments<Options extends ParseArgsOptionsConfig> = ReturnType<
  typeof parseArgs<{ options: Options; allowPositionals: true }>
>;

/** Parses a command's flags. If `operand` is given, exactly one positional argument is required, under that name. */
export function parseArguments<Options extends ParseArgsOptionsConfig>(
  args: string[],
  options: Options,
  operand?: string,
): { flags: ParsedArguments<Options>['values']; operand: string } {
  const { values, positionals } = parseFlags(args, options);
  const [first = '', second] = positionals;
  if (operand && !first.trim()) throw createMissingOperandError(operand);
  const extra = operand ? second : positionals[0];
  if (extra !== undefined) throw new UserError(`Unexpected argument '${extra}'. See: todo-stack --help`);
  return { flags: values, operand: first };
}

/**
 * Parses a command's flags and any number of positional arguments. An argument like `-@waiting` is positional, since
 * every flag has two dashes.
 */
export function parseVariadicArguments<Options extends ParseArgsOptionsConfig>(
  args: string[],
  options: Options,
): { flags: ParsedArguments<Options>['values']; words: string[] } {
  const { values, positionals } = parseFlags(
    args.map((arg) => arg.replace(/^-(?!-)/, ' -')),
    options,
  );
  return { flags: values, words: positionals.map((word) => word.trim()).filter(Boolean) };
}

export function createMissingOperandError(operand: string): UserError {
  return new UserError(`${operand} is missing. See: todo-stack --help`);
}

function parseFlags<Options extends ParseArgsOptionsConfig>(
  args: string[],
  options: Options,
): ParsedArguments<Options> {
  // `parseArgs` treats a negative number as a flag, so `--flag -1` is rewritten to `--flag=-1`.
  const normalizedArgs = args
    .join('\0')
    .replace(/(--[\w-]+)\0(-\d)/g, '$1=$2')
    .split('\0')
    .slice(0, args.length);
  try {
    return parseArgs({ args: normalizedArgs, options, allowPositionals: true });
  } catch (error) {
    throw new UserError(`${getErrorMessage(error).split(/\.\s/)[0]}. See: todo-stack --help`);
  }
}

export function parseIntegerFlag(flag: string, text: string, min: number, max: number): number {
  if (/^-?\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw new UserError(`${flag} must be a whole number from ${min} to ${max}.`);
}
