import { Component, computed, input, type ResourceRef } from '@angular/core';
import { IonButton } from '@ionic/angular';
import { getUserMessage } from '@todo-stack/sdk';
import { Failure } from './failure';
import { Skeleton } from './skeleton';

/** Shows a skeleton while `source` loads, or its error and a retry button if it has failed. */
@Component({
  selector: 'app-load-state',
  imports: [Failure, IonButton, Skeleton],
  template: `
    <app-failure [message]="message()">
      <ion-button fill="outline" size="small" (click)="source().reload()">Try again</ion-button>
    </app-failure>
    @if (!message() && !source().hasValue()) {
      <app-skeleton [lines]="lines()" />
    }
  `,
  styles: ':host { display: contents; }',
})
export class LoadState {
  readonly source = input.required<Pick<ResourceRef<unknown>, 'error' | 'reload'> & { hasValue(): boolean }>();
  readonly lines = input(2);

  protected readonly message = computed(() => {
    const error = this.source().error();
    return error && getUserMessage(error);
  });
}
