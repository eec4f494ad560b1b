import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { runCli, runProcess } from '../support/cli.ts';
import { sendHttpRequest } from '../support/http.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { useStack } from '../support/stack.ts';
import { LISTED_CHANGES } from './listed-changes.ts';
import { findBreakingChanges } from './openapi-changes.ts';
import { describeLatestRelease } from './releases.ts';

describeLatestRelease('a program that was written against release', (release) => {
  const stack = useStack();
  const readText = (root, path) => readFileSync(join(root, path), 'utf8');

  async function runReleaseCommand(command) {
    const { code, stdout, stderr } = await runProcess(command, { cwd: release.root });
    expect(code, stdout + stderr).to.equal(0);
    return stdout;
  }

  it("passes the release's own contract suite, less the changes that the changelog lists", async () => {
    const reportFile = join(createTemporaryDirectory(), 'report.json');
    const flags = ['--reporter', 'json', '--reporter-option', `output=${reportFile}`, 'test/contract/*.test.ts'];
    const env = {
      ...process.env,
      CONTRACT_URL: stack.outputs.apiUrl,
      CONTRACT_TOKEN: await stack.token('contract'),
      CONTRACT_OTHER_TOKEN: await stack.token('other'),
    };
    await runProcess([process.execPath, 'node_modules/.bin/mocha', ...flags], { cwd: release.root, env });
    const { passes, failures } = JSON.parse(readFileSync(reportFile, 'utf8'));
    expect(passes).to.have.length.above(20);
    expect(
      failures.map(({ title }) => title),
      JSON.stringify(failures),
    ).to.have.members(LISTED_CHANGES.flatMap(({ contractTests = [] }) => contractTests));
    for (const { changelog } of LISTED_CHANGES) expect(readText('.', 'CHANGELOG.md')).to.include(changelog);
  });

  it("is served by the release's own smoke, token and import commands", async () => {
    const token = (await runReleaseCommand([...release.command, 'token', 'alice', '--data', stack.data])).trim();
    expect(await runReleaseCommand([...release.command, 'smoke', stack.outputs.apiUrl, '--token', token])).to.include(
      'passed',
    );
    const file = join(createTemporaryDirectory(), 'list.txt');
    writeFileSync(file, 'One\nTwo\n');
    expect(await runReleaseCommand([...release.command, 'import', file, '--data', stack.data])).to.include(
      'Imported 2 of 2',
    );
  });

  it('finds every route, parameter, field and response of its OpenAPI document', async () => {
    const { openApiDocument } = await release.import('handlers/src/features/reference/docs/openapi.ts');
    const released = JSON.parse(JSON.stringify(openApiDocument(stack.outputs.apiUrl)));
    const breakingChanges = findBreakingChanges(
      (await sendHttpRequest(`${stack.outputs.apiUrl}/openapi.json`)).body,
      released,
    );
    expect(
      breakingChanges.filter((readText) => !LISTED_CHANGES.some(({ openApiBreaks }) => openApiBreaks?.test(readText))),
    ).to.eql([]);
  });

  it('finds every flag of every command', async () => {
    const parseUsageFlags = (usage) =>
      [...usage.matchAll(/^([a-z]+) .*/gm)].flatMap(([line, command]) =>
        (line.match(/--[\w-]+/g) ?? []).map((flag) => [command, flag]),
      );
    const flags = parseUsageFlags(await runReleaseCommand([...release.command, '--help']));
    expect(flags).to.have.length.above(10);
    for (const [command] of new Map(flags)) {
      // Flags are parsed in order, so an error about the last flag shows that the others were accepted.
      const knownArgs = flags.filter(([name]) => name === command).flatMap(([, flag]) => [flag, '1']);
      expect((await runCli(command, ...knownArgs, '--unknown')).stderr, command).to.include(
        "Unknown option '--unknown'",
      );
    }
  });

  it('finds every make target', () => {
    const readMakeTargets = (root) => readText(root, 'Makefile').match(/^[a-z-]+(?=:.*## )/gm);
    expect(readMakeTargets('.')).to.include.members(readMakeTargets(release.root));
  });

  it("finds the package's entry points, and every export of the component", async () => {
    const { bin, exports } = JSON.parse(readText(release.root, 'package.json'));
    const currentPackage = JSON.parse(readText('.', 'package.json'));
    expect(currentPackage.bin).to.include(bin);
    expect(currentPackage.exports).to.deep.include(exports);
    const exportedValues = Object.keys(await release.import('infra/src/index.ts'));
    expect(await import('../../infra/src/index.ts')).to.include.keys(exportedValues);
    const readExportedTypes = (root) => {
      const [, file] = /export type \* from '(.*)'/.exec(readText(root, 'infra/src/index.ts'));
      return readText(root, join('infra/src', file)).match(/(?<=^export (interface|type) )\w+/gm);
    };
    expect(readExportedTypes('.')).to.include.members(readExportedTypes(release.root));
  });
});
