/** A simulated clock, which advances only when every task is sleeping. Real I/O takes no simulated time. */
export function createSimulatedClock(start) {
  let now = start;
  const timers = [];
  let idle = Promise.withResolvers();

  function scheduleTimer(time, resume) {
    timers.splice(timers.findLastIndex((other) => other.time <= time) + 1, 0, { time, resume });
  }

  return {
    now: () => now,
    at: (time, task) =>
      scheduleTimer(time, () =>
        task().then(
          () => idle.resolve(),
          (error) => idle.reject(error),
        ),
      ),
    sleep: (ms) =>
      new Promise((resume) => {
        scheduleTimer(now + ms, resume);
        idle.resolve();
      }),
    async run() {
      for (let next = timers.shift(); next; next = timers.shift()) {
        [now, idle] = [next.time, Promise.withResolvers()];
        next.resume();
        await idle.promise;
      }
    },
  };
}
