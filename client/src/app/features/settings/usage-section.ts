import { Component, computed, inject, input } from '@angular/core';
import { IonProgressBar } from '@ionic/angular';
import type { Me } from '@todo-stack/shared-types';
import { Clock } from '../../state/clock/clock';
import { Section } from '../../ui/section';

@Component({
  selector: 'app-usage-section',
  imports: [IonProgressBar, Section],
  template: `
    @let usage = me().usage;
    <app-section heading="Usage" text="What your sign-in has used. Each API key has an allowance of its own.">
      <div>
        <p><b>{{ usage.used.toLocaleString('en') }}</b> of {{ usage.quota.toLocaleString('en') }} requests a {{ usage.period }}</p>
        <ion-progress-bar aria-label="Requests used" [value]="usedFraction()" />
      </div>
      <dl>
        <div><dt>Plan</dt><dd>{{ me().plan }}</dd></div>
        <div><dt>Rate</dt><dd>{{ usage.rate }} a second, {{ usage.burst }} at once</dd></div>
        <div><dt>Resets</dt><dd>{{ clock.formatDateTime(usage.resetsAt) }}</dd></div>
      </dl>
    </app-section>
  `,
  styles: `
    p { margin-bottom: 0.5rem; }
    b { font-size: 1.375rem; }
    dl { display: flex; flex-wrap: wrap; gap: 0.75rem 2.5rem; }
    dt { color: var(--muted); font-size: 0.8125rem; }
  `,
})
export class UsageSection {
  readonly me = input.required<Me>();

  protected readonly clock = inject(Clock);
  /** Rounded, since ARIA has no notation for a number like 4e-8. */
  protected readonly usedFraction = computed(
    () => Math.ceil((100 * this.me().usage.used) / this.me().usage.quota) / 100,
  );
}
