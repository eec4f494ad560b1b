import { randomBytes } from 'node:crypto';
import {
  AdminAddUserToGroupCommand,
  AdminCreateUserCommand,
  type AdminCreateUserRequest,
  AdminDeleteSoftwareTokenCommand,
  AdminDeleteUserCommand,
  AdminDisableUserCommand,
  AdminEnableUserCommand,
  AdminGetUserCommand,
  AdminListGroupsForUserCommand,
  AdminRemoveUserFromGroupCommand,
  AdminSetUserPasswordCommand,
  AdminUserGlobalSignOutCommand,
  type CognitoIdentityProviderClient,
  ListUsersCommand,
  ListUsersInGroupCommand,
  type UserType,
} from '@aws-sdk/client-cognito-identity-provider';
import { ADMIN_GROUP, type VariableValue } from '@todo-stack/shared-types';
import { deriveUserId } from '../../access/tokens/user-id.ts';
import { ApiError } from '../../platform/api-error.ts';
import { callSdk, ignoreErrors, type SendOptions } from '../../platform/aws/sdk.ts';

export type UserPoolSettings = NonNullable<VariableValue<'USER_POOL'>>;

export interface PoolUser {
  /** The user's id in the API. */
  id: string;
  subject: string;
  email: string | undefined;
  name: string | undefined;
  enabled: boolean;
  /** True until the user has a confirmed password of their own. */
  isInvited: boolean;
}

/** AdminCreateUser sends a mail before it responds. */
const CREATE_TIMEOUT_MS = 10_000;

/** The stack's Cognito user pool. */
export class UserPool {
  readonly #client: CognitoIdentityProviderClient;
  readonly #settings: UserPoolSettings;

  constructor(client: CognitoIdentityProviderClient, settings: UserPoolSettings) {
    this.#client = client;
    this.#settings = settings;
  }

  /** Yields all users. The listing is eventually consistent. */
  async *listUsers(): AsyncGenerator<PoolUser> {
    let PaginationToken: string | undefined;
    do {
      const command = new ListUsersCommand({ UserPoolId: this.#settings.id, PaginationToken });
      const page = await callRepeatable((options) => this.#client.send(command, options));
      yield* (page.Users ?? []).map((user) => this.#toPoolUser(user));
      PaginationToken = page.PaginationToken;
    } while (PaginationToken);
  }

  async *listAdmins(): AsyncGenerator<PoolUser> {
    let NextToken: string | undefined;
    do {
      const command = new ListUsersInGroupCommand({ UserPoolId: this.#settings.id, GroupName: ADMIN_GROUP, NextToken });
      const page = await callRepeatable((options) => this.#client.send(command, options));
      yield* (page.Users ?? []).map((user) => this.#toPoolUser(user));
      NextToken = page.NextToken;
    } while (NextToken);
  }

  async findUser(subjectOrEmail: string): Promise<PoolUser | undefined> {
    const command = new AdminGetUserCommand({ UserPoolId: this.#settings.id, Username: subjectOrEmail });
    const user = await ignoreErrors(
      ['UserNotFoundException'],
      callRepeatable((options) => this.#client.send(command, options)),
    );
    return user && this.#toPoolUser({ ...user, Attributes: user.UserAttributes });
  }

  async isAdmin(user: PoolUser): Promise<boolean> {
    const command = new AdminListGroupsForUserCommand(this.#buildUserInput(user));
    const { Groups = [] } = await callRepeatable((options) => this.#client.send(command, options));
    return Groups.some(({ GroupName }) => GroupName === ADMIN_GROUP);
  }

  /** Creates a user and mails the invitation. Returns undefined if `email` is taken. */
  inviteUser(email: string): Promise<PoolUser | undefined> {
    // Only a verified address can recover a forgotten password. The temporary password proves that the user reads it.
    const UserAttributes = [
      { Name: 'email', Value: email },
      { Name: 'email_verified', Value: 'true' },
    ];
    return ignoreErrors(['UsernameExistsException'], this.#sendInvitation({ Username: email, UserAttributes }));
  }

  async setAdmin(user: PoolUser, admin: boolean): Promise<void> {
    const input = { ...this.#buildUserInput(user), GroupName: ADMIN_GROUP };
    await callRepeatable((options) =>
      admin
        ? this.#client.send(new AdminAddUserToGroupCommand(input), options)
        : this.#client.send(new AdminRemoveUserFromGroupCommand(input), options),
    );
  }

  async setEnabled(user: PoolUser, enabled: boolean): Promise<void> {
    const input = this.#buildUserInput(user);
    await callRepeatable((options) =>
      enabled
        ? this.#client.send(new AdminEnableUserCommand(input), options)
        : this.#client.send(new AdminDisableUserCommand(input), options),
    );
  }

  /** Revokes the user's refresh tokens. Their access tokens still verify offline. */
  async signOut(user: PoolUser): Promise<void> {
    const command = new AdminUserGlobalSignOutCommand(this.#buildUserInput(user));
    await callRepeatable((options) => this.#client.send(command, options));
  }

  /** Replaces the password with one that nobody knows, and removes the second factor. `resendInvitation` may follow. */
  async clearCredentials(user: PoolUser): Promise<void> {
    const input = this.#buildUserInput(user);
    // The suffix satisfies any policy on character classes.
    const Password = `${randomBytes(24).toString('hex')}aA1!`;
    const setPassword = new AdminSetUserPasswordCommand({ ...input, Password, Permanent: false });
    await callRepeatable((options) => this.#client.send(setPassword, options));
    if (!this.#settings.hasMfa) return;
    const deleteToken = new AdminDeleteSoftwareTokenCommand(input);
    await ignoreErrors(
      ['ResourceNotFoundException'],
      callRepeatable((options) => this.#client.send(deleteToken, options)),
    );
  }

  /** Mails a new temporary password. Cognito refuses this unless the current password is temporary. */
  async resendInvitation({ email }: PoolUser): Promise<void> {
    if (email) await this.#sendInvitation({ Username: email, MessageAction: 'RESEND' });
  }

  async deleteUser(user: PoolUser): Promise<void> {
    const command = new AdminDeleteUserCommand(this.#buildUserInput(user));
    await ignoreErrors(
      ['UserNotFoundException'],
      callRepeatable((options) => this.#client.send(command, options)),
    );
  }

  async #sendInvitation(input: Omit<AdminCreateUserRequest, 'UserPoolId'>): Promise<PoolUser> {
    const command = new AdminCreateUserCommand({
      ...input,
      UserPoolId: this.#settings.id,
      DesiredDeliveryMediums: ['EMAIL'],
    });
    try {
      const policy = { repeatable: false, attemptMs: CREATE_TIMEOUT_MS };
      return this.#toPoolUser((await callSdk(policy, (options) => this.#client.send(command, options))).User ?? {});
    } catch (error) {
      if (!(error instanceof Error && error.name === 'LimitExceededException')) throw error;
      throw new ApiError('limit_reached', 'Cognito sends no more mail today. Try again tomorrow.');
    }
  }

  #buildUserInput({ subject }: PoolUser): { UserPoolId: string; Username: string } {
    return { UserPoolId: this.#settings.id, Username: subject };
  }

  #toPoolUser({ Attributes = [], Enabled, UserStatus }: UserType): PoolUser {
    const attributes = new Map(Attributes.map(({ Name, Value }) => [Name, Value]));
    const subject = attributes.get('sub');
    if (!subject) throw new Error('Cognito returned a user without the attribute sub');
    return {
      id: deriveUserId(this.#settings.providerName, subject),
      subject,
      email: attributes.get('email'),
      name: attributes.get('name'),
      enabled: Enabled !== false,
      isInvited: UserStatus === 'FORCE_CHANGE_PASSWORD' || UserStatus === 'UNCONFIRMED',
    };
  }
}

function callRepeatable<Output>(send: (options: SendOptions) => Promise<Output>): Promise<Output> {
  return callSdk({ repeatable: true }, send);
}
