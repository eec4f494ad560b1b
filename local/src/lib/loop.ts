/** Runs `step` every `intervalMs`, or sooner after `wake()`, and never concurrently. */
export class Loop implements AsyncDisposable {
  #stopped = false;
  #woken = false;
  #resume: () => void = () => {};
  readonly #finished: Promise<void>;

  constructor(intervalMs: number, step: (loop: Loop) => Promise<void>, onError: (error: unknown) => void) {
    this.#finished = (async () => {
      while (!this.#stopped) {
        this.#woken = false;
        await step(this).catch((error: unknown) => this.#stopped || onError(error));
        if (!this.#woken) await this.#pause(intervalMs);
      }
    })();
  }

  get stopped(): boolean {
    return this.#stopped;
  }

  wake(): void {
    this.#woken = true;
    this.#resume();
  }

  /** Waits for `ms`, or until the loop is woken or stopped. */
  #pause(ms: number): Promise<void> {
    if (this.#stopped) return Promise.resolve();
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ms);
      this.#resume = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  [Symbol.asyncDispose](): Promise<void> {
    this.#stopped = true;
    this.#resume();
    return this.#finished;
  }
}
