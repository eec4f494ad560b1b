import { Component, inject, output, signal } from '@angular/core';
import { FormField, form } from '@angular/forms/signals';
import { IonButton } from '@ionic/angular';
import { DAY_MS, type KeyScope, NewApiKey, routes } from '@todo-stack/shared-types';
import { Api } from '../../../platform/api/api';
import { Autofocus } from '../../../ui/autofocus';
import { Failure } from '../../../ui/failure';
import { Field } from '../../../ui/field';
import { Submission } from '../../../ui/submission';
import { ListSelect } from '../../shared/list-select';

type Access = 'feeds' | 'read' | 'write';

/** A feed key has no other scope, since the API accepts no stronger key in a URL. */
const SCOPES: Record<Access, KeyScope[]> = {
  feeds: ['feeds:read'],
  read: ['todos:read'],
  write: ['todos:read', 'todos:write'],
};

@Component({
  selector: 'app-key-form',
  imports: [Autofocus, Failure, Field, FormField, IonButton, ListSelect],
  template: `
    <form class="stack callout" (submit)="$event.preventDefault(); createKey()">
      <app-field label="Key name" [error]="submission.errors()['name']">
        <input #control appAutofocus class="input" placeholder="My calendar" autocomplete="off" [formField]="fields.name" />
      </app-field>
      <div class="pair">
        <app-field label="Access" hint="A feed takes only a key that can do nothing else." [error]="submission.errors()['scopes']">
          <select #control class="input" [formField]="fields.access">
            <option value="feeds">Feed URLs only</option>
            <option value="read">Read todos</option>
            <option value="write">Read and change todos</option>
          </select>
        </app-field>
        <app-list-select [(listId)]="listId" [offersAll]="true" />
        <app-field label="Expires" [error]="submission.errors()['expiresAt']">
          <select #control class="input" [formField]="fields.days">
            <option value="">Never</option>
            <option value="30">In 30 days</option>
            <option value="90">In 90 days</option>
            <option value="365">In a year</option>
          </select>
        </app-field>
      </div>
      <app-failure [message]="submission.message()" />
      <div class="actions">
        <ion-button type="submit">Create key</ion-button>
        <ion-button fill="outline" (click)="closed.emit(undefined)">Cancel</ion-button>
      </div>
    </form>
  `,
})
export class KeyForm {
  /** The new key, or undefined if the user cancelled. */
  readonly closed = output<NewApiKey | undefined>();

  private readonly api = inject(Api);
  private readonly inputs = signal<{ name: string; access: Access; days: string }>({
    name: '',
    access: 'feeds',
    days: '',
  });

  protected readonly listId = signal<string | undefined>(undefined);
  protected readonly fields = form(this.inputs);
  protected readonly submission = new Submission();

  protected createKey(): Promise<void> {
    const { name, access, days } = this.inputs();
    const expiresAt = days && new Date(Date.now() + Number(days) * DAY_MS).toISOString();
    return this.submission.run(async () => {
      this.closed.emit(
        await this.api.read(routes.createKey, NewApiKey, {
          body: { name, scopes: SCOPES[access], expiresAt, list: this.listId() },
        }),
      );
    });
  }
}
