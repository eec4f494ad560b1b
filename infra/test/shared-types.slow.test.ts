import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from 'chai';
import { copyCheckout } from '../../test/support/checkout.ts';
import { runProcess } from '../../test/support/cli.ts';

/** Returns those of `files` that fail the type check in a copy of the checkout, after `edits`. */
async function findFilesWithTypeErrors(edits, files) {
  const directory = copyCheckout();
  for (const [file, pattern, replacement] of edits) {
    const path = join(directory, file);
    writeFileSync(path, readFileSync(path, 'utf8').replace(pattern, replacement));
  }
  writeFileSync(join(directory, 'edited.json'), JSON.stringify({ extends: './tsconfig.json', include: [], files }));
  const { stdout } = await runProcess([resolve('node_modules/.bin/tsc'), '--project', 'edited.json'], {
    cwd: directory,
  });
  return files.filter((file) => stdout.split('\n').some((line) => line.startsWith(`${file}(`)));
}

describe('the contract', () => {
  it("breaks the build on both sides when a context field, a variable, or a route's scope or role changes", async () => {
    const contextFiles = [
      'handlers/src/access/tokens/claims.ts',
      'handlers/src/access/authorize-request.ts',
      'infra/src/api/stage.ts',
    ];
    const variableFiles = ['handlers/src/functions/history.ts', 'infra/src/background/events.ts'];
    const routeFiles = [
      'shared-types/src/contract/routes/todos.ts',
      'shared-types/src/contract/routes/lists.ts',
      'shared-types/src/contract/routes/files.ts',
    ];
    const unaffectedFiles = ['handlers/src/functions/fanout.ts', 'infra/src/common/storage.ts'];
    const edits = [
      ['shared-types/src/contract/auth-context.ts', 'userId: string', 'subject: string'],
      ['shared-types/src/contract/environment.ts', /HISTORY_DAYS/g, 'KEEP_DAYS'],
      ['shared-types/src/contract/routes/todos.ts', "scope: 'todos:read',", ''],
      ['shared-types/src/contract/routes/lists.ts', "role: 'owner',", ''],
      ['shared-types/src/contract/routes/files.ts', "role: 'editor',", "role: 'none',"],
    ];
    const expected = [...contextFiles, ...variableFiles, ...routeFiles];
    expect(await findFilesWithTypeErrors(edits, [...expected, ...unaffectedFiles])).to.eql(expected);
  });
});
