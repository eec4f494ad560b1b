import { UserError } from '../../local/src/lib/errors.ts';

const USAGE = `Usage: todo-stack COMMAND
       todo-stack --version

dev [--port 3000] [--client-port 8100 | --no-client] [--data .local] [--stack dev] [--config KEY=VALUE]...
    [--skip NAME]... [--built-in]
    Runs this directory's Pulumi program on this machine, or else the built-in one. VALUE is JSON, or else a string.

token NAME [--data .local] [--admin] [--expires-in SECONDS]
    Prints an access token of the local stack.

add TEXT [--json] [--user alice] [--data .local] [--url URL --token TOKEN] [--list ID]
    Adds a todo, like "Dentist fri 3pm #Home", to the local stack or the one at URL.

find [SEARCH]
    Lists the open todos, or those of a search, like "due:today". It takes the flags of add, as does done.

done ID...
    Completes todos. The last four characters of an id, or more, will do. Exits with 2 if one is refused.

import FILE [--user alice] [--data .local] [--url URL --token TOKEN] [--list ID] [--dry-run]
       [--format F] [--date-order dmy|mdy] [--encoding LABEL] [--columns description,,dueDate] [--no-header]
    Imports todos into the local stack, or the one at URL. --dry-run shows how the file is read.

users [list | add EMAIL [--admin] | ACTION USER] [--json] [--user admin] [--data .local] [--url URL --token TOKEN]
    Manages people, with an administrator's access token. USER is an address or an id. ACTION is disable, enable,
    promote, demote, reset, transfer-lists, or delete with --yes.

smoke URL [--token TOKEN]
    Checks that a deployment works, and cleans up after itself.

redrive [--data .local | --outputs FILE]
    Replays all dead letters and failed stream batches now. For AWS, FILE (or -) holds \`pulumi stack output --json\`.

dump FILE [--data .local | --outputs FILE] [--table NAME --archive-table NAME]
    Writes everything in a stack to one zip file. With --table, reads tables that were restored to a point in time.

load FILE [--data .local | --outputs FILE] [--email NAME=ADDRESS]... [--no-invitations]
    Fills an empty stack from a dump, and invites its users. Both commands resume if they are run again.

TODO_STACK_URL and TODO_STACK_TOKEN stand in for --url and its --token.`;

/** Commands are imported lazily, so that `token` does not load the runtime's modules. */
const COMMANDS = new Map<string, () => Promise<(args: string[]) => Promise<void>>>([
  ['dev', async () => (await import('./dev.ts')).runDevCommand],
  ['token', async () => (await import('./token.ts')).runTokenCommand],
  ['add', async () => (await import('./todos.ts')).runAddCommand],
  ['find', async () => (await import('./todos.ts')).runFindCommand],
  ['done', async () => (await import('./todos.ts')).runDoneCommand],
  ['import', async () => (await import('./import.ts')).runImportCommand],
  ['users', async () => (await import('./users.ts')).runUsersCommand],
  ['smoke', async () => (await import('./smoke.ts')).runSmokeCommand],
  ['redrive', async () => (await import('./redrive.ts')).runRedriveCommand],
  ['dump', async () => (await import('./dump/dump.ts')).runDumpCommand],
  ['load', async () => (await import('./dump/load.ts')).runLoadCommand],
]);

export async function main([name = 'help', ...args]: string[]): Promise<void> {
  if ([name, ...args].some((arg) => arg === '--help' || arg === '-h') || name === 'help') return console.log(USAGE);
  if (name === '--version') return console.log((await import('@todo-stack/shared-types')).VERSION);
  try {
    const loadCommand = COMMANDS.get(name);
    if (!loadCommand)
      throw new UserError(`There is no command '${name}'. Use one of: ${[...COMMANDS.keys()].join(', ')}.`);
    const runCommand = await loadCommand();
    await runCommand(args);
  } catch (error) {
    console.error(error instanceof UserError ? error.message : error);
    process.exit(1);
  }
}
