import type { Profiler, Runtime } from 'node:inspector';
import type { SourceMap } from 'node:module';

/** For each category of time, a pattern for a frame's "<function name> <source path>". The innermost match decides. */
const CATEGORY_PATTERNS = {
  'waiting for an answer': /^\(idle\)/,
  'collecting garbage': /^\(garbage collector\)/,
  "loading Node's own modules": /^compileFor(Internal|Public)Loader /,
  'reading and compiling the bundle': /^(Module\._load|wrapModuleLoad) /,
  HTTP: /outbound\.ts|connections\.ts| node:_http/,
  'signing calls': /\/aws4\//,
  'checking the token': /\/jose\/|access\/tokens\//,
  'making and running schemas': /\/valibot\//,
  "the table's JSON and items": /signed-client\.ts|util-dynamodb|table\/items\.ts|public-fields\.ts/,
  'writing the answer': /http\/(reply|list-|paging)|probe\.cjs/,
  'writing the log': /platform\/log\.ts/,
  'other code of the bundle': /\.ts$|floor-\w+\.cjs$/,
};
const DEFAULT_CATEGORY = 'the rest of Node and V8';

export type DurationByCategory = Record<string, number>;
export const CATEGORY_NAMES = [...Object.keys(CATEGORY_PATTERNS), DEFAULT_CATEGORY];

/**
 * Returns the milliseconds spent in each category, ignoring samples before `startMicroseconds`. That time is on the
 * clock of `process.hrtime`, which the profile also uses.
 */
export function sumSamplesByCategory(
  { nodes, samples = [], timeDeltas = [], startTime }: Profiler.Profile,
  startMicroseconds: number,
  sourceMap?: SourceMap,
): DurationByCategory {
  function formatFrame({ functionName, url, lineNumber, columnNumber }: Runtime.CallFrame): string {
    const entry = url.endsWith('/index.cjs') && sourceMap?.findEntry(lineNumber, columnNumber);
    return `${functionName} ${entry && 'originalSource' in entry ? entry.originalSource : url}`;
  }
  // A node comes before its children.
  const stacks = new Map<number, string[]>();
  for (const { id, callFrame, children = [] } of nodes) {
    const stack = [formatFrame(callFrame), ...(stacks.get(id) ?? [])];
    for (const nodeId of [id, ...children]) stacks.set(nodeId, stack);
  }

  const durations: DurationByCategory = {};
  let [timestamp, hasProbeStarted] = [startTime, false];
  for (const [index, id] of samples.entries()) {
    const [stack = [], delta = 0] = [stacks.get(id), timeDeltas[index]];
    timestamp += delta;
    hasProbeStarted ||= stack.some((frame) => frame.startsWith('probe '));
    const isIpcOverhead = stack.some(
      (frame, depth) => / node:fs|^exit /.test(frame) && /probe\.cjs/.test(stack[depth + 1] ?? ''),
    );
    if (timestamp < startMicroseconds || !hasProbeStarted || isIpcOverhead) continue;
    const [category = DEFAULT_CATEGORY] = stack.flatMap(
      (frame) => Object.entries(CATEGORY_PATTERNS).find(([, pattern]) => pattern.test(frame))?.[0] ?? [],
    );
    durations[category] = (durations[category] ?? 0) + delta / 1000;
  }
  return durations;
}
