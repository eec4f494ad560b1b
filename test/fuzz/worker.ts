import { parentPort, workerData } from 'node:worker_threads';
import { createInputGenerator } from './inputs.ts';

/** One input in this many is also checked for superlinear time. */
const SCALING_CHECK_INTERVAL = 2;
/** The size ratio of the large input to the small. Linear time grows 16 times, and quadratic time 256 times. */
const SIZE_FACTOR = 16;
const MAX_SLOWDOWN = 64;
/** Shorter durations are mostly noise. */
const MIN_MEASURABLE_MS = 10;
const CONFIRMATION_COUNT = 5;

const { targets, name, seed, cases } = workerData;
const target = (await import(targets)).TARGETS[name];
const generateInput = createInputGenerator(target, seed);

/** Returns this thread's CPU time for parsing `text`, which other load on the machine does not increase. */
function measureCpuMs(text) {
  const before = process.threadCpuUsage();
  target.read(text);
  const { user, system } = process.threadCpuUsage(before);
  return (user + system) / 1000;
}

/** JIT compilation and garbage collection slow some runs, so `CONFIRMATION_COUNT` consecutive runs must be slow. */
function isSuperlinear(small, large) {
  const measureSmallInput = () =>
    Array.from({ length: SIZE_FACTOR }, () => measureCpuMs(small)).reduce((a, b) => a + b) / SIZE_FACTOR;
  return Array.from({ length: CONFIRMATION_COUNT }).every(() => {
    const largeMs = measureCpuMs(large);
    return largeMs > MIN_MEASURABLE_MS && largeMs > MAX_SLOWDOWN * measureSmallInput();
  });
}

for (let number = 0; number < cases; number++) {
  const renderInput = generateInput(number);
  parentPort.postMessage({ number, input: renderInput(0) });
  target.read(renderInput(0));
  if (number % SCALING_CHECK_INTERVAL !== 0) continue;
  parentPort.postMessage({ number, input: renderInput(40) });
  const [small, large] = [renderInput(target.size / SIZE_FACTOR), renderInput(target.size)];
  if (isSuperlinear(small, large))
    throw new Error(`Parsing takes over ${MAX_SLOWDOWN} times as long at ${SIZE_FACTOR} times the size`);
}
