import { Component, computed, input } from '@angular/core';
import { IonSkeletonText } from '@ionic/angular';

const WIDTHS = [62, 44, 71, 38, 55, 48];

/** A placeholder for a list that is loading. */
@Component({
  selector: 'app-skeleton',
  imports: [IonSkeletonText],
  host: { role: 'status', 'aria-label': 'Loading' },
  template: `
    @for (width of widths(); track $index) {
      <ion-skeleton-text [animated]="true" [style.width.%]="width" />
    }
  `,
  styles: `
    :host { display: grid; gap: 1.75rem; padding-block: 1rem; }
    ion-skeleton-text { height: 0.875rem; margin: 0; --border-radius: 0.5rem; }
  `,
})
export class Skeleton {
  readonly lines = input(WIDTHS.length);
  protected readonly widths = computed(() => WIDTHS.slice(0, this.lines()));
}
