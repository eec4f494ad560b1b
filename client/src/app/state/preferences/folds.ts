import { computed, Injectable, inject } from '@angular/core';
import { Device } from '../device/device';

/** The oldest keys are evicted first. Most of those belong to deleted todos and past days. */
const MAX_FOLDED_KEYS = 500;

/** Which groups and todos are folded on this device. */
@Injectable({ providedIn: 'root' })
export class Folds {
  private readonly device = inject(Device);
  private readonly stored = computed(() => this.device.metadata().folded ?? [], { equal: (a, b) => `${a}` === `${b}` });

  readonly keys = computed<ReadonlySet<string>>(() => new Set(this.stored()));

  set(key: string, isFolded: boolean): void {
    const otherKeys = this.stored().filter((other) => other !== key);
    void this.device.update({
      facts: { folded: (isFolded ? [...otherKeys, key] : otherKeys).slice(-MAX_FOLDED_KEYS) },
    });
  }
}
