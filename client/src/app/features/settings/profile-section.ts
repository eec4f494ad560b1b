import { Component, computed, inject, input, linkedSignal } from '@angular/core';
import { FormField, form } from '@angular/forms/signals';
import { IonButton } from '@ionic/angular';
import type { MePatch, Preferences, RecordByKind } from '@todo-stack/shared-types';
import { Account } from '../../state/account/account';
import { UserZone } from '../../state/clock/user-zone';
import { getDeviceDateOrder } from '../../state/preferences/date-order';
import { Failure } from '../../ui/failure';
import { Field } from '../../ui/field';
import { Notices } from '../../ui/notices';
import { Section } from '../../ui/section';
import { Submission } from '../../ui/submission';
import { formatLeadTime, LEAD_TIMES } from '../shared/lead-times';

interface ProfileInputs extends Required<Pick<Preferences, 'dateOrder' | 'weekStart'>> {
  name: string;
  timeZone: string;
  remindBefore: string;
}

/** Returns the fields of `inputs` that differ from `stored`. */
function pickChangedInputs(inputs: ProfileInputs, stored: ProfileInputs): Partial<ProfileInputs> {
  const storedValues = new Map(Object.entries(stored));
  return Object.fromEntries(Object.entries(inputs).filter(([field, value]) => value !== storedValues.get(field)));
}

function parseLeadTimes(value: string): number[] {
  return value ? value.split(',').map(Number) : [];
}

@Component({
  selector: 'app-profile-section',
  imports: [Failure, Field, FormField, IonButton, Section],
  template: `
    <app-section heading="Profile" text="The time zone decides when today ends, and how times are read and shown.">
      <form class="stack" (submit)="$event.preventDefault(); saveProfile()">
        <div class="pair">
          <app-field label="Name" hint="Members of your shared lists see it." [error]="submission.errors()['name']">
            <input #control class="input" autocomplete="name" [formField]="fields.name" />
          </app-field>
          <app-field label="Time zone" [error]="submission.errors()['timeZone']">
            <select #control class="input" [formField]="fields.timeZone">
              @for (zone of zones(); track zone) {
                <option [value]="zone">{{ zone.replaceAll('_', ' ') }}</option>
              }
            </select>
          </app-field>
          <app-field label="Default reminder" hint="For a todo that is given a time.">
            <select #control class="input" [formField]="fields.remindBefore">
              @for (choice of reminders(); track choice.value) {
                <option [value]="choice.value">{{ choice.label }}</option>
              }
            </select>
          </app-field>
          <app-field label="Dates in quick add">
            <select #control class="input" [formField]="fields.dateOrder">
              <option value="dmy">5/1 is 5 January</option>
              <option value="mdy">5/1 is May 1</option>
            </select>
          </app-field>
          <app-field label="Week starts on">
            <select #control class="input" [formField]="fields.weekStart">
              <option value="monday">Monday</option>
              <option value="saturday">Saturday</option>
              <option value="sunday">Sunday</option>
            </select>
          </app-field>
        </div>
        <app-failure [message]="submission.message()" />
        <div class="actions">
          <ion-button type="submit">Save profile</ion-button>
          @if (inputs().timeZone !== deviceZone) {
            <ion-button fill="clear" (click)="fields.timeZone().value.set(deviceZone); saveProfile()">Use this device’s time zone</ion-button>
          }
        </div>
      </form>
    </app-section>
  `,
})
export class ProfileSection {
  readonly me = input.required<RecordByKind<'me'>>();

  private readonly account = inject(Account);
  private readonly notices = inject(Notices);
  private readonly zone = inject(UserZone);
  private readonly stored = computed<ProfileInputs>(() => {
    const { name = '', timeZone, remindBefore, dateOrder = getDeviceDateOrder(), weekStart } = this.me();
    return { name, timeZone, remindBefore: remindBefore.join(), dateOrder, weekStart };
  });

  protected readonly deviceZone = this.zone.deviceZone();
  /** Each field follows the stored profile, unless the user has edited it. */
  protected readonly inputs = linkedSignal<ProfileInputs, ProfileInputs>({
    source: this.stored,
    computation: (stored, previous) => ({
      ...stored,
      ...(previous && pickChangedInputs(previous.value, previous.source)),
    }),
  });
  protected readonly fields = form(this.inputs);
  protected readonly submission = new Submission();
  protected readonly zones = computed(() =>
    [...new Set(['UTC', this.deviceZone, this.stored().timeZone, ...Intl.supportedValuesOf('timeZone')])].sort(),
  );
  /** Includes the current value, since an API client may have set several lead times or a custom one. */
  protected readonly reminders = computed(() =>
    [...new Set(['', ...LEAD_TIMES.map(String), this.stored().remindBefore])].map((value) => ({
      value,
      label: parseLeadTimes(value).map(formatLeadTime).join(', ') || 'None',
    })),
  );

  protected saveProfile(): Promise<void> {
    return this.submission.run(async () => {
      const { name, remindBefore, ...changes } = pickChangedInputs(this.inputs(), this.stored());
      const patch: MePatch = {
        // Saving the default time zone makes it the user's choice, which no other device replaces.
        timeZone: this.me().timeZoneChosen ? undefined : this.inputs().timeZone,
        ...changes,
        name: name?.trim(),
        remindBefore: remindBefore === undefined ? undefined : parseLeadTimes(remindBefore),
      };
      await this.account.update(patch);
      if (name !== undefined) this.fields.name().value.set(name.trim());
      this.zone.acknowledgeDeviceZone();
      this.notices.showMessage('Profile saved.');
    });
  }
}
