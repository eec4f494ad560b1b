import { Component, inject } from '@angular/core';
import { IonButton } from '@ionic/angular';
import { UserZone } from '../../state/clock/user-zone';
import { Notices } from '../../ui/notices';

@Component({
  selector: 'app-zone-offer',
  imports: [IonButton],
  template: `
    @if (zone.suggestedZone(); as offered) {
      <div class="strip good" role="status">
        <p>This device is on {{ formatZoneName(offered) }} time, and your todos are on {{ formatZoneName(zone.name()) }} time.</p>
        <ion-button size="small" (click)="useDeviceZone()">Use {{ formatZoneName(offered) }} time</ion-button>
        <ion-button size="small" fill="clear" (click)="zone.acknowledgeDeviceZone()">Keep</ion-button>
      </div>
    }
  `,
})
export class ZoneOffer {
  protected readonly zone = inject(UserZone);
  private readonly notices = inject(Notices);

  protected formatZoneName(timeZone: string): string {
    return timeZone.replace(/.*\//, '').replaceAll('_', ' ');
  }

  protected useDeviceZone(): void {
    this.zone
      .adoptDeviceZone()
      .catch((error: unknown) => this.notices.showError('The time zone was not changed.', error));
  }
}
