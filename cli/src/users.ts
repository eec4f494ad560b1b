import { ListTransfer, User, type UserPatch } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { UserError } from '../../local/src/lib/errors.ts';
import { formatTerminalSafeJson, sanitizeForTerminal } from '../../local/src/lib/terminal-text.ts';
import { type ApiClient, type ApiResponse, fetchAllPages, parseApiResponse } from './api-client.ts';
import { CONNECTION_FLAGS, connectToStack } from './connect.ts';
import { createMissingOperandError, parseVariadicArguments } from './options.ts';
import { printTable } from './table.ts';

const { list: _, ...STACK_FLAGS } = CONNECTION_FLAGS;
const FLAGS = {
  ...STACK_FLAGS,
  user: { type: 'string', default: 'admin' },
  json: { type: 'boolean' },
  admin: { type: 'boolean' },
  yes: { type: 'boolean' },
} as const;

const PATCHES = new Map<string, UserPatch>([
  ['disable', { disabled: true }],
  ['enable', { disabled: false }],
  ['promote', { admin: true }],
  ['demote', { admin: false }],
]);
const ACTIONS = ['list', 'add', ...PATCHES.keys(), 'reset', 'transfer-lists', 'delete'];

export async function runUsersCommand(args: string[]): Promise<void> {
  const { flags, words } = parseVariadicArguments(args, FLAGS);
  const [action = 'list', operand = ''] = words;
  if (!ACTIONS.includes(action))
    throw new UserError(sanitizeForTerminal(`There is no action '${action}'. Use one of: ${ACTIONS.join(', ')}.`));
  const extra = words[action === 'list' ? 1 : 2];
  if (extra) throw new UserError(sanitizeForTerminal(`Unexpected argument '${extra}'. See: todo-stack --help`));
  if (action !== 'list' && !operand) throw createMissingOperandError(action === 'add' ? 'EMAIL' : 'USER');
  if (flags.admin && action !== 'add') throw new UserError('--admin goes with add. Use promote for an existing user.');
  if (action === 'delete' && !flags.yes)
    throw new UserError("Deleting erases the user's todos, and cannot be undone. Add --yes to go ahead.");

  const api = await connectToStack(flags, { admin: true });
  const printUser = (response: ApiResponse, expectedStatus: number): void =>
    printUsers([parseApiResponse(response, expectedStatus, User)], flags.json);
  if (action === 'list') return printUsers(await fetchAllPages(api, '/users', {}, User), flags.json);
  if (action === 'add')
    return printUser(
      await api('POST', '/users', { body: JSON.stringify({ email: operand, admin: flags.admin }) }),
      201,
    );

  const path = `/users/${await resolveUserId(api, operand)}`;
  if (action === 'reset') return printUser(await api('POST', `${path}/reset`), 200);
  if (action === 'transfer-lists') {
    const result = parseApiResponse(await api('POST', `${path}/transfer-lists`), 200, ListTransfer);
    return console.log(flags.json ? formatTerminalSafeJson(result) : `Lists with a new owner: ${result.transferred}`);
  }
  if (action === 'delete') {
    parseApiResponse(await api('DELETE', path), 202, v.unknown());
    return console.error(sanitizeForTerminal(`Deleted ${operand}.`));
  }
  printUser(await api('PATCH', path, { body: JSON.stringify(PATCHES.get(action)) }), 200);
}

/** `reference` is an id or an address. A name is not accepted, since any user can choose any name. */
async function resolveUserId(api: ApiClient, reference: string): Promise<string> {
  if (v.safeParse(v.pipe(v.string(), v.uuid()), reference).success) return reference;
  const users = await fetchAllPages(api, '/users', {}, User);
  const user = users.find(({ email }) => email?.toLowerCase() === reference.toLowerCase());
  if (user) return user.id;
  throw new UserError(sanitizeForTerminal(`No user has the address or id '${reference}'. See: todo-stack users`));
}

function printUsers(users: User[], json = false): void {
  if (json) {
    console.log(formatTerminalSafeJson(users));
    return;
  }
  const rows = users
    .toSorted((a, b) => (a.email ?? '').localeCompare(b.email ?? ''))
    .map(({ id, status, admin, email = '', name = '' }) => [id, status, admin ? 'admin' : '', email, name]);
  printTable([['ID', 'STATUS', 'ROLE', 'E-MAIL', 'NAME'], ...rows]);
}
