import { ListTransfer, routes, type User, type UserPatch } from '@todo-stack/shared-types';
import type { Api } from '../../platform/api/api';
import { formatCount } from '../../ui/text-format';

export interface PersonAction {
  /** Stays the same when an action turns into its opposite, so that its button keeps the focus. */
  id: 'role' | 'reset' | 'access' | 'transfer' | 'delete';
  label: string;
  /** If set, the user must confirm the action. */
  confirmation?: { header: string; message: string };
  /** Resolves to the message that reports success. */
  run(): Promise<string>;
}

/** The address comes first, since anyone can choose any name. */
export function getPersonLabel({ email, name, id }: User): string {
  return email ?? name ?? id;
}

/** Returns the actions that apply to `person`, who is not the signed-in user. */
export function listPersonActions(api: Api, person: User): PersonAction[] {
  const label = getPersonLabel(person);
  const params = { id: person.id };
  const patchUser = (body: UserPatch, message: string): Promise<string> =>
    api.send(routes.patchUser, { params, body }).then(() => message);
  const resetUser = (): Promise<string> =>
    api.send(routes.resetUser, { params }).then(() => `A temporary password is on its way to ${label}.`);

  const demote: PersonAction = {
    id: 'role',
    label: 'Remove as administrator',
    run: () => patchUser({ admin: false }, `${label} is no longer an administrator.`),
  };
  const promote: PersonAction = {
    id: 'role',
    label: 'Make administrator',
    confirmation: {
      header: `Make ${label} an administrator?`,
      message: 'They can then invite, disable and delete anyone, you included.',
    },
    run: () => patchUser({ admin: true }, `${label} is an administrator.`),
  };
  const inviteAgain: PersonAction = { id: 'reset', label: 'Invite again', run: resetUser };
  const reset: PersonAction = {
    id: 'reset',
    label: 'Reset sign-in',
    confirmation: {
      header: `Reset the sign-in of ${label}?`,
      message:
        'They are signed out everywhere, and get a temporary password by mail. Their old password and authenticator app stop working.',
    },
    run: resetUser,
  };
  const disable: PersonAction = {
    id: 'access',
    label: 'Disable',
    confirmation: {
      header: `Disable ${label}?`,
      message: 'They cannot sign in, and their keys and reminders stop. Their todos are kept.',
    },
    run: () => patchUser({ disabled: true }, `${label} is disabled.`),
  };
  const enable: PersonAction = {
    id: 'access',
    label: 'Enable',
    run: () => patchUser({ disabled: false }, `${label} is enabled.`),
  };
  const transfer: PersonAction = {
    id: 'transfer',
    label: 'Hand over lists',
    confirmation: {
      header: `Hand over the lists of ${label}?`,
      message:
        'They leave each shared list that they own. It goes to the editor who joined first, or else to a viewer.',
    },
    async run() {
      const { transferred } = await api.read(routes.transferLists, ListTransfer, { params });
      return transferred > 0 ? `${formatCount(transferred, 'list')} handed over.` : 'There was no list to hand over.';
    },
  };
  const remove: PersonAction = {
    id: 'delete',
    label: 'Delete',
    confirmation: {
      header: `Delete ${label}?`,
      message:
        'Their sign-in and their own todos are erased. Lists that they share go to another member. This cannot be undone.',
    },
    run: () => api.send(routes.deleteUser, { params }).then(() => `${label} is deleted.`),
  };

  const role = person.admin ? demote : promote;
  if (person.disabled) return [enable, transfer, role, remove];
  return [disable, person.status === 'invited' ? inviteAgain : reset, role, remove];
}
