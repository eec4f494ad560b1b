export interface ProbeJob {
  /** Events as JSON text, handled sequentially. */
  events: string[];
  /** The number of iterations over `events`. */
  repeat: number;
}

export interface Measurement {
  ms: number;
  cpuMs: number;
  /** The peak resident memory since the process started. */
  peakMb: number;
  /** The last response to each event, as JSON text. */
  responses: string[];
}

/**
 * The main function of a measured process. The process runs this function's source text, so that nothing is loaded
 * before the bundle; the function therefore cannot refer to anything outside itself. A byte on stdin signals that
 * `ipcFile` holds a job, and a byte on descriptor 3 that it holds the measurement. The first job's time includes
 * loading the bundle. samples.ts identifies this function's stack frames by the name `probe`.
 */
export async function probe(
  loadModule: (file: string) => { handler(event: unknown, context: object): unknown },
): Promise<void> {
  const { existsSync, readFileSync, readSync, writeFileSync, writeSync } = process.getBuiltinModule('node:fs');
  const [bundleFile = '', ipcFile = '', timeoutMs] = process.argv.slice(2);
  let loaded: ReturnType<typeof loadModule> | undefined;

  // On Linux, maxRSS starts from the size of the parent process.
  const readPeakMemoryKb = (): number =>
    existsSync('/proc/self/status')
      ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1])
      : process.resourceUsage().maxRSS;

  // The synchronous read blocks the process between jobs, as Lambda freezes a function between invocations.
  while (readSync(0, Buffer.alloc(1)) > 0) {
    const { events, repeat }: ProbeJob = JSON.parse(readFileSync(ipcFile, 'utf8'));
    const responses: string[] = [];
    const cpuBefore = process.cpuUsage();
    const startTime = process.hrtime.bigint();
    loaded ??= loadModule(bundleFile);
    for (let round = 0; round < repeat; round++) {
      for (const [index, event] of events.entries()) {
        const deadline = Date.now() + Number(timeoutMs);
        const context = { awsRequestId: 'bench', getRemainingTimeInMillis: () => deadline - Date.now() };
        responses[index] = JSON.stringify(await loaded.handler(JSON.parse(event), context));
      }
    }
    const ms = Number(process.hrtime.bigint() - startTime) / 1e6;
    const { user, system } = process.cpuUsage(cpuBefore);
    const measurement: Measurement = {
      ms,
      cpuMs: (user + system) / 1000,
      peakMb: readPeakMemoryKb() / 1024,
      responses,
    };
    writeFileSync(ipcFile, JSON.stringify(measurement));
    writeSync(3, '.');
  }
  process.exit();
}
