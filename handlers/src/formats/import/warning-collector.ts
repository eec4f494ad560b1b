import type { ImportWarning } from '@todo-stack/shared-types';
import type { ParseWarning } from './text/parse-warning.ts';
import { quoteValue } from './text/strings.ts';

const MAX_WARNINGS = 50;
const MAX_EXAMPLES = 10;

interface WarningGroup {
  line?: number;
  examples: string[];
  count: number;
}

/** Collects `ParseWarning`s, and merges those with the same `cause` into one `ImportWarning`. */
export class WarningCollector {
  readonly #groups = new Map<string, WarningGroup>();

  /** `part` names the sheet, or the file in a zip, where there are several. */
  add({ cause, line, value }: ParseWarning, part?: string): void {
    const group = this.#groups.get(cause) ?? { line, examples: [], count: 0 };
    this.#groups.set(cause, group);
    const location = [part, line && `line ${line}`].filter(Boolean).join(', ');
    const example = value === undefined ? location : quoteValue(value) + (location && ` (${location})`);
    if (example && group.count++ < MAX_EXAMPLES) group.examples.push(example);
  }

  /** Returns the file-level warnings first, and then the others in line order. */
  list(): ImportWarning[] {
    const warnings = [...this.#groups].map(([cause, { line, examples, count }]) => {
      const suffix = count > examples.length ? ` and ${count - examples.length} more` : '';
      return { ...(line && { line }), message: `${cause}${count > 0 ? `: ${examples.join(', ')}${suffix}` : ''}.` };
    });
    warnings.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
    const omitted = warnings.splice(MAX_WARNINGS);
    return omitted.length > 0 ? [...warnings, { message: `There are ${omitted.length} more warnings.` }] : warnings;
  }
}
