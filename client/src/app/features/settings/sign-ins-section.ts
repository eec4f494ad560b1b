import { Component, inject } from '@angular/core';
import { IonButton } from '@ionic/angular';
import { SignOut } from '../../state/account/sign-out';
import { Section } from '../../ui/section';

@Component({
  selector: 'app-sign-ins-section',
  imports: [IonButton, Section],
  template: `
    <app-section heading="Lost a device?" text="Sign out on all your devices, this one too. Your API keys keep working until you revoke them.">
      <div class="actions"><ion-button fill="outline" (click)="signOut.confirmAndSignOutEverywhere()">Sign out everywhere</ion-button></div>
    </app-section>
  `,
})
export class SignInsSection {
  protected readonly signOut = inject(SignOut);
}
