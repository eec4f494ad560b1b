import { Component, inject } from '@angular/core';
import { Router } from '@angular/router';
import { IonButton } from '@ionic/angular';
import { IDEMPOTENCY_HEADER, List, routes } from '@todo-stack/shared-types';
import { Api } from '../../platform/api/api';
import { OptimisticLists } from '../../state/lists/optimistic-lists';
import { Failure } from '../../ui/failure';
import { Field } from '../../ui/field';
import { Page } from '../../ui/page';
import { Submission } from '../../ui/submission';
import { OwnName } from './own-name';

@Component({
  selector: 'app-new-list-page',
  imports: [Failure, Field, IonButton, OwnName, Page],
  template: `
    <app-page heading="New list" summary="For a household, a team or a project">
      <form class="stack" (submit)="$event.preventDefault(); createList(control.value, ownName)">
        <app-field label="List name" [error]="submission.errors()['name']">
          <input #control class="input" placeholder="Home" autocomplete="off" />
        </app-field>
        <app-own-name #ownName />
        <app-failure [message]="submission.message()" />
        <div class="actions"><ion-button type="submit">Create list</ion-button></div>
      </form>
    </app-page>
  `,
})
export class NewListPage {
  private readonly api = inject(Api);
  private readonly lists = inject(OptimisticLists);
  private readonly router = inject(Router);
  /** The same for each attempt on this page, so that a retry after a lost response creates no second list. */
  private readonly idempotencyKey = crypto.randomUUID();
  protected readonly submission = new Submission();

  protected createList(name: string, ownName: OwnName): Promise<void> {
    return this.submission.run(async () => {
      await ownName.save();
      const [body, headers] = [{ name: name.trim() }, { [IDEMPOTENCY_HEADER]: this.idempotencyKey }];
      let list = await this.api.read(routes.createList, List, { body, headers });
      // An earlier attempt created the list, and the user has changed the name since.
      if (list.name !== body.name)
        list = await this.api.read(routes.patchList, List, { params: { id: list.id }, body });
      await this.lists.upsert(list);
      await this.router.navigate(['/'], { queryParams: { list: list.id } });
    });
  }
}
