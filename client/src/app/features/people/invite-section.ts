import { Component, inject, output, signal } from '@angular/core';
import { FormField, form } from '@angular/forms/signals';
import { IonButton } from '@ionic/angular';
import { routes } from '@todo-stack/shared-types';
import { Api } from '../../platform/api/api';
import { Field } from '../../ui/field';
import { Notices } from '../../ui/notices';
import { Section } from '../../ui/section';
import { Submission } from '../../ui/submission';

const EMPTY_INPUTS = { email: '', admin: false };

@Component({
  selector: 'app-invite-section',
  imports: [Field, FormField, IonButton, Section],
  template: `
    <app-section heading="Invite someone" text="They get a mail with this app's address and a temporary password.">
      <form class="stack" (submit)="$event.preventDefault(); invitePerson()">
        <app-field label="E-mail address" [error]="submission.errors()['email'] ?? submission.message()">
          <input #control class="input" inputmode="email" autocomplete="off" autocapitalize="none" placeholder="sam@example.com" [formField]="fields.email" />
        </app-field>
        <label class="check"><input type="checkbox" [formField]="fields.admin" />Make them an administrator</label>
        <div class="actions"><ion-button type="submit">Send invitation</ion-button></div>
      </form>
    </app-section>
  `,
})
export class InviteSection {
  readonly invited = output();

  private readonly api = inject(Api);
  private readonly notices = inject(Notices);
  private readonly inputs = signal(EMPTY_INPUTS);

  protected readonly fields = form(this.inputs);
  protected readonly submission = new Submission();

  protected invitePerson(): Promise<void> {
    const body = { ...this.inputs(), email: this.inputs().email.trim() };
    return this.submission.run(async () => {
      await this.api.send(routes.createUser, { body });
      this.inputs.set(EMPTY_INPUTS);
      this.notices.showMessage(`Invited ${body.email}.`);
      this.invited.emit();
    });
  }
}
