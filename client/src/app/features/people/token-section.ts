import { Component, inject, signal } from '@angular/core';
import { IonButton } from '@ionic/angular';
import { Session } from '../../platform/auth/session';
import { CONFIG } from '../../platform/config';
import { CopyField } from '../../ui/copy-field';
import { Failure } from '../../ui/failure';
import { Section } from '../../ui/section';
import { Submission } from '../../ui/submission';

/** No API key holds the scope `admin`, so `todo-stack users` needs the access token of a sign-in. */
@Component({
  selector: 'app-token-section',
  imports: [CopyField, Failure, IonButton, Section],
  template: `
    <app-section heading="From a terminal" text="The command “todo-stack users” does all of this too. It needs a token, which acts as you until it expires.">
      <div class="actions">
        <ion-button fill="outline" (click)="toggleToken()">{{ variables() ? 'Hide token' : 'Show token' }}</ion-button>
      </div>
      @if (variables(); as value) {
        <app-copy-field label="Paste into the terminal" [value]="value" />
      }
      <app-failure [message]="submission.message()" />
    </app-section>
  `,
})
export class TokenSection {
  private readonly session = inject(Session);
  private readonly apiUrl = inject(CONFIG).apiUrl;

  protected readonly variables = signal<string | undefined>(undefined);
  protected readonly submission = new Submission();

  protected async toggleToken(): Promise<void> {
    if (this.variables()) return this.variables.set(undefined);
    await this.submission.run(async () => {
      const token = await this.session.getAccessToken();
      this.variables.set(`export TODO_STACK_URL=${this.apiUrl}\nexport TODO_STACK_TOKEN=${token}`);
    });
  }
}
