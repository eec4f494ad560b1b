import { Component, computed, inject, input } from '@angular/core';
import { IonIcon } from '@ionic/angular';
import { type List, type Member, ROLES, type Role, routes } from '@todo-stack/shared-types';
import { Api } from '../../platform/api/api';
import { Members } from '../../state/lists/members';
import { OptimisticLists } from '../../state/lists/optimistic-lists';
import { RecordStore } from '../../state/records/record-store';
import { Notices } from '../../ui/notices';
import { Section } from '../../ui/section';
import { Skeleton } from '../../ui/skeleton';
import { ROLE_NAMES } from './roles';

@Component({
  selector: 'app-members-section',
  imports: [IonIcon, Section, Skeleton],
  template: `
    <app-section heading="Members" text="Everyone here sees all of the list, with its history.">
      @if (listMembers().length === 0) {
        <app-skeleton [lines]="2" />
      }
      <ul class="items" aria-label="Members">
        @for (member of listMembers(); track member.id) {
          <li>
            <div><b>{{ getMemberName(member) }}</b></div>
            @if (list().role === 'owner' && member.role !== 'owner') {
              <select #control class="input" [attr.aria-label]="'Role of ' + getMemberName(member)" (change)="setRole(member, control)">
                @for (role of roles; track role) {
                  <option [value]="role" [selected]="role === member.role">{{ roleNames[role] }}</option>
                }
              </select>
              <button type="button" class="icon-button" [attr.aria-label]="'Remove ' + getMemberName(member)" (click)="removeMember(member)">
                <ion-icon name="close" aria-hidden="true" />
              </button>
            } @else {
              <span class="badge">{{ roleNames[member.role] }}</span>
            }
          </li>
        }
      </ul>
    </app-section>
  `,
  styles: 'select { width: auto; }',
})
export class MembersSection {
  readonly list = input.required<List>();

  private readonly api = inject(Api);
  private readonly members = inject(Members);
  private readonly lists = inject(OptimisticLists);
  private readonly records = inject(RecordStore);
  private readonly notices = inject(Notices);
  private readonly id = computed(() => this.list().id);

  protected readonly roles = ROLES;
  protected readonly roleNames = ROLE_NAMES;
  protected readonly listMembers = computed(() => this.members.getAll(this.id()));

  protected getMemberName({ id }: Member): string {
    return this.members.getDisplayName(this.id(), id) ?? '';
  }

  protected async setRole(member: Member, control: HTMLSelectElement): Promise<void> {
    const role = ROLES.find((candidate) => candidate === control.value) ?? member.role;
    const transferConfirmation = {
      header: `Hand the list over to ${this.getMemberName(member)}?`,
      message: 'You become an editor, and open invitations end.',
      action: 'Hand over',
    };
    const hasSucceeded = await this.notices.tryRequest(
      role === 'owner' ? transferConfirmation : undefined,
      'The role was not changed.',
      () => this.api.send(routes.patchMember, { params: { id: this.id(), userId: member.id }, body: { role } }),
    );
    if (!hasSucceeded) control.value = member.role;
    else await this.storeRole(member, role);
  }

  private async storeRole(member: Member, role: Role): Promise<void> {
    const list = this.list();
    const previousOwner = role === 'owner' && this.listMembers().find((other) => other.role === 'owner');
    await this.records.storeRecord({ ...member, kind: 'member', listId: list.id, role });
    if (!previousOwner) return;
    await this.records.storeRecord({ ...previousOwner, kind: 'member', listId: list.id, role: 'editor' });
    await this.lists.upsert({ ...list, role: 'editor' });
  }

  protected async removeMember(member: Member): Promise<void> {
    const confirmation = {
      header: `Remove ${this.getMemberName(member)}?`,
      message: 'Their todos stay in the list.',
      action: 'Remove',
    };
    const hasSucceeded = await this.notices.tryRequest(confirmation, 'The member was not removed.', () =>
      this.api.send(routes.deleteMember, { params: { id: this.id(), userId: member.id } }),
    );
    if (hasSucceeded) await this.records.dropRecord({ kind: 'member', listId: this.id(), id: member.id });
  }
}
