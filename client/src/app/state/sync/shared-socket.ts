import { Injectable, inject } from '@angular/core';
import { ChangeSocket } from '@todo-stack/sdk';
import { Api } from '../../platform/api/api';
import { Device } from '../device/device';
import { Syncer } from './syncer';

/** Shares one socket among all tabs: the visible tab that holds a Web Lock keeps it open. */
@Injectable({ providedIn: 'root' })
export class SharedSocket {
  private readonly device = inject(Device);
  private readonly syncer = inject(Syncer);
  private readonly socket = new ChangeSocket(inject(Api), this.device.replica, () => this.syncer.notifyChange());
  private controller = new AbortController();

  /** Releases the lock, and requests it again if this tab is visible and online. */
  restart(): void {
    this.stop();
    if (!navigator.onLine) this.socket.markDisconnected();
    if (document.hidden || !navigator.onLine) return;
    const { signal } = this.controller;
    navigator.locks
      .request(`${this.device.channelName} socket`, { signal }, () => this.socket.stayConnected(signal))
      .catch(() => undefined);
  }

  stop(): void {
    this.controller.abort();
    this.controller = new AbortController();
  }
}
