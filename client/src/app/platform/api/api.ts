import { Injectable, inject } from '@angular/core';
import { ApiClient } from '@todo-stack/sdk';
import { Session } from '../auth/session';
import { CONFIG } from '../config';

/** The API client, authenticated as the signed-in user. */
@Injectable({ providedIn: 'root' })
export class Api extends ApiClient {
  constructor() {
    const session = inject(Session);
    super(inject(CONFIG).apiUrl, {
      getAccessToken: () => session.getAccessToken(),
      renewAccessToken: () => session.renewAccessToken(),
    });
  }
}
