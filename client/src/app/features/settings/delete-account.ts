import { Component, inject, signal } from '@angular/core';
import { FormField, form } from '@angular/forms/signals';
import { Router } from '@angular/router';
import { IonButton } from '@ionic/angular';
import { Session } from '../../platform/auth/session';
import { Account } from '../../state/account/account';
import { SignOut } from '../../state/account/sign-out';
import { Failure } from '../../ui/failure';
import { Field } from '../../ui/field';
import { Notices } from '../../ui/notices';
import { Section } from '../../ui/section';
import { Submission } from '../../ui/submission';

@Component({
  selector: 'app-delete-account',
  imports: [Failure, Field, FormField, IonButton, Section],
  template: `
    <app-section heading="Delete account" text="Erases your todos, archive, trash, history, keys and subscriptions, and takes you out of shared lists. A list that you have deleted, or that has no other member, is erased too. This cannot be undone, so export first.">
      <form class="pair" (submit)="$event.preventDefault(); deleteAccount()">
        <app-field label="Type “delete” to confirm">
          <input #control class="input" autocomplete="off" autocapitalize="none" [formField]="confirmationText" />
        </app-field>
        <ion-button type="submit" color="danger" [disabled]="!isConfirmed()">Delete everything</ion-button>
      </form>
      <app-failure [message]="submission.message()" />
    </app-section>
  `,
  styles: 'ion-button { place-self: end start; }',
})
export class DeleteAccount {
  private readonly account = inject(Account);
  private readonly session = inject(Session);
  private readonly signOut = inject(SignOut);
  private readonly notices = inject(Notices);
  private readonly router = inject(Router);

  protected readonly confirmationText = form(signal(''));
  protected readonly submission = new Submission();

  protected isConfirmed(): boolean {
    return this.confirmationText().value().trim().toLowerCase() === 'delete';
  }

  protected async deleteAccount(): Promise<void> {
    if (!this.isConfirmed()) return;
    await this.submission.run(async () => {
      await this.account.delete();
      if (this.session.isSignInRequired) return this.signOut.handleAccountDeletion();
      this.notices.showMessage('Everything is being erased.');
      await this.router.navigateByUrl('/');
    });
  }
}
