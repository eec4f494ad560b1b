export interface InstanceSetup {
  /** The directory of the function's unpacked archive. */
  root: string;
  /** Like `index.handler`. */
  handler: string;
  takesCallback: boolean;
  /** Directories from which to resolve the AWS SDK, which Lambda's runtime would provide. */
  sdkFrom: string[];
  /** Set to 1, and notified, when an invocation is waiting. */
  thaw: Int32Array;
  context: Record<string, string>;
}

export interface Invocation {
  event: string;
  awsRequestId: string;
  deadline: number;
}

export type InstanceMessage = { log: string } | { result: string } | { error: string; stack?: string };

/**
 * The entry point of an instance's worker thread. The thread evaluates this function's source text, so it cannot
 * reference anything outside its body. That saves each instance from loading a TypeScript stripper.
 */
export async function bootstrapInstance(): Promise<void> {
  const { parentPort, receiveMessageOnPort, workerData } = process.getBuiltinModule('node:worker_threads');
  const { createRequire, isBuiltin, registerHooks } = process.getBuiltinModule('node:module');
  const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
  const { pathToFileURL } = process.getBuiltinModule('node:url');
  const { root, handler: handlerName, takesCallback, sdkFrom, thaw, context }: InstanceSetup = workerData;
  if (!parentPort) return;
  const postToParent = (message: InstanceMessage): void => parentPort.postMessage(message);
  for (const stream of [process.stdout, process.stderr]) {
    stream.write = (text: string | Uint8Array): boolean => {
      postToParent({ log: Buffer.from(text).toString() });
      return true;
    };
  }

  // A function can import only Node's built-in modules, the files of its archive and the AWS SDK.
  const rootUrl = `${pathToFileURL(root).href}/`;
  registerHooks({
    resolve(name, resolveContext, nextResolve) {
      if (isBuiltin(name) || !resolveContext.parentURL?.startsWith(rootUrl)) return nextResolve(name, resolveContext);
      const resolved = tryOrUndefined(() => nextResolve(name, resolveContext));
      if (resolved?.url.startsWith(rootUrl)) return resolved;
      if (!/^@(aws-sdk|smithy)\//.test(name)) {
        throw Object.assign(new Error(`Cannot find module '${name}'`), { code: 'MODULE_NOT_FOUND' });
      }
      const [file] = sdkFrom.flatMap(
        (directory) => tryOrUndefined(() => createRequire(`${directory}/`).resolve(name)) ?? [],
      );
      if (!file) throw new Error(`Lambda provides ${name}. To run it here: npm install --save-dev ${name}`);
      return { url: pathToFileURL(file).href, shortCircuit: true };
    },
  });
  function tryOrUndefined<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch {
      return undefined;
    }
  }

  const [, name, exportPath = ''] = /^(.*?[^./]+)\.([^/]+)$/.exec(handlerName) ?? [];
  const file = ['js', 'mjs', 'cjs'].map((extension) => `${root}/${name}.${extension}`).find(existsSync);
  if (!file) throw new Error(`The archive has no ${name}.js, .mjs or .cjs`);
  const manifest = `${root}/package.json`;
  const isModule = file.endsWith('.mjs') || (existsSync(manifest) && JSON.parse(readFileSync(manifest, 'utf8')).type);
  const handlerModule = isModule ? await import(pathToFileURL(file).href) : createRequire(file)(file);
  const userHandler = exportPath
    .split('.')
    .reduce((parent, key) => parent?.[key] ?? parent?.default?.[key], handlerModule);
  if (typeof userHandler !== 'function') throw new Error(`${name} does not export ${exportPath}`);
  if (userHandler.length > 2 && !takesCallback)
    throw new Error('Callback handlers are not supported from nodejs24.x on');
  const invokeHandler = (event: unknown, lambdaContext: object): Promise<unknown> =>
    new Promise((resolve, reject) => {
      const result = userHandler(event, lambdaContext, (error: unknown, value: unknown) =>
        error ? reject(error) : resolve(value),
      );
      if (userHandler.length <= 2 || result instanceof Promise) resolve(result);
    });

  // Keeps the event loop alive, so that a handler that never settles times out instead of ending the thread.
  setInterval(() => {}, 60_000);
  for (;;) {
    // Blocks the whole thread between invocations, timers and sockets included, as Lambda freezes an instance.
    Atomics.wait(thaw, 0, 0);
    Atomics.store(thaw, 0, 0);
    const invocation: Invocation | undefined = receiveMessageOnPort(parentPort)?.message;
    if (!invocation) continue;
    const { event, awsRequestId, deadline } = invocation;
    try {
      const getRemainingTimeInMillis = (): number => deadline - Date.now();
      const result = await invokeHandler(JSON.parse(event), { ...context, awsRequestId, getRemainingTimeInMillis });
      postToParent({ result: JSON.stringify(result ?? null) });
    } catch (error) {
      postToParent({ error: String(error), stack: Object(error).stack });
    }
  }
}
