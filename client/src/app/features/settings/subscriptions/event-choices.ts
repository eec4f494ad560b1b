import { Component, model } from '@angular/core';
import { DELIVERED_TYPES, type DeliveredType } from '@todo-stack/shared-types';
import { EVENT_NAMES } from '../../shared/event-names';

/** A checkbox for each event type that a subscription can get. */
@Component({
  selector: 'app-event-choices',
  template: `
    <fieldset>
      <legend class="label">Events</legend>
      <div>
        @for (type of eventTypes; track type) {
          <label class="check">
            <input type="checkbox" [checked]="events().includes(type)" (change)="toggleEventType(type)" />{{ eventNames[type] }}
          </label>
        }
      </div>
    </fieldset>
  `,
  styles: 'div { display: grid; grid-template-columns: repeat(auto-fill, minmax(8.5rem, 1fr)); gap: 0.5rem; }',
})
export class EventChoices {
  readonly events = model.required<DeliveredType[]>();

  protected readonly eventTypes = DELIVERED_TYPES;
  protected readonly eventNames = EVENT_NAMES;

  protected toggleEventType(type: DeliveredType): void {
    this.events.update((types) => (types.includes(type) ? types.filter((other) => other !== type) : [...types, type]));
  }
}
