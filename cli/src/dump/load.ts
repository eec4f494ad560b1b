import { openAsBlob } from 'node:fs';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { getErrorMessage, UserError } from '../../../local/src/lib/errors.ts';
import { parseArguments } from '../options.ts';
import { OPERATOR_FLAGS, readStackAccess } from '../stack-access.ts';
import { createStackClients, type Stack } from './clients.ts';
import { type PoolUser, parseItems } from './format.ts';
import { PASSES, selectPass, writeItems } from './load-items.ts';
import { type LoadState, openLoadState, saveLoadState } from './load-state.ts';
import { createUsers, replaceUserIds, resolveUsers } from './load-users.ts';
import { listPoolUsers, sendInvitation } from './pool.ts';
import { createProgressReporter, formatCount } from './progress.ts';
import { type Dump, openDump } from './read-dump.ts';

const FLAGS = {
  ...OPERATOR_FLAGS,
  email: { type: 'string', multiple: true },
  'no-invitations': { type: 'boolean' },
} as const;

type Step = () => Promise<unknown>;

export async function runLoadCommand(args: string[]): Promise<void> {
  const { flags, operand: file } = parseArguments(args, FLAGS, 'FILE');
  const blob = await openAsBlob(file, {}).catch(() => undefined);
  if (!blob) throw new UserError(`Cannot read ${file}.`);
  const stack = createStackClients(await readStackAccess(flags));
  const dump = await openDump(blob, createProgressReporter('Items checked'));
  const users = resolveUsers(stack, dump.users, flags.email ?? []);
  const unknownObject = dump.objects.find(({ bucketKey }) => !Object.hasOwn(stack.outputs.storage.buckets, bucketKey));
  if (unknownObject)
    throw new UserError('The dump has files for a bucket that this stack lacks. Deploy a later release.');
  try {
    const state = await openLoadState(stack, dump.manifest.id);
    await saveLoadState(stack, state);
    const userIds = await createUsers(stack, users);
    const invitedUsers = flags['no-invitations'] ? [] : users.filter(({ enabled }) => enabled);
    const steps = [
      ...createDataSteps(stack, dump, userIds, state),
      ...(await createInvitationSteps(stack, invitedUsers)),
    ];
    for (const step of steps.slice(state.stepCount)) {
      await step();
      await saveLoadState(stack, { ...state, stepCount: ++state.stepCount });
    }
    await saveLoadState(stack, { ...state, isDone: true });
    console.log(formatSummary(dump, invitedUsers.length, userIds.size > 0));
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(`The load stopped, and continues if you run it again: ${getErrorMessage(error)}`);
  }
}

/** The steps' order depends only on `dump`, so that a count of them is a checkpoint. */
function createDataSteps(
  stack: Stack,
  { pages, objects }: Dump,
  userIds: Map<string, string>,
  { loadedAt }: LoadState,
): Step[] {
  const objectSteps = objects.map(({ bucketKey, key, readBytes }) => async () => {
    const location = { Bucket: stack.outputs.storage.buckets[bucketKey], Key: replaceUserIds(key, userIds) };
    await stack.s3.send(new PutObjectCommand({ ...location, Body: await readBytes() }));
  });
  const pageSteps = PASSES.flatMap((pass) => {
    const reportProgress = createProgressReporter(`Pages of ${pass}`, pages.length);
    return pages.map(({ tableKey, readText }, index) => async () => {
      const items = parseItems(replaceUserIds(await readText(), userIds));
      await writeItems(
        stack,
        tableKey,
        items.filter((item) => selectPass(item, loadedAt) === pass),
        loadedAt,
      );
      reportProgress(index + 1);
    });
  });
  return [...objectSteps, ...pageSteps];
}

/** These come last, so that nobody signs in to a stack that is half loaded. A user who has a password gets none. */
async function createInvitationSteps(stack: Stack, users: readonly PoolUser[]): Promise<Step[]> {
  const invitedNames = new Set(
    (await listPoolUsers(stack)).flatMap(({ name, isInvited }) => (isInvited ? name.toLowerCase() : [])),
  );
  return users.map(
    ({ name }) =>
      async () =>
        invitedNames.has(name.toLowerCase()) && sendInvitation(stack, name),
  );
}

function formatSummary({ manifest, users }: Dump, invitedCount: number, haveIdsChanged: boolean): string {
  const { itemCounts, objectCount, createdAt } = manifest;
  const invitationText =
    invitedCount > 0
      ? 'Each user who has none here was mailed an invitation'
      : 'Invite each user with: todo-stack users reset';
  return [
    `Loaded the dump of ${createdAt}: ${formatCount(itemCounts.table + itemCounts.archive)} item(s), ${formatCount(objectCount)} file(s) and ${formatCount(users.length)} user(s).`,
    'These do not carry over:',
    ...(users.length > 0 ? [`- Passwords, second factors and sign-ins. ${invitationText}.`] : []),
    ...(haveIdsChanged
      ? ["- API keys and the feeds' URLs, which hold the old user ids. Users revoke them and make new ones."]
      : []),
    '- Deliveries that were pending, the logs of deliveries, and reminders that fell due before now.',
    '- Changes that a device had not sent to the old stack.',
  ].join('\n');
}
