import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { copyCheckout } from '../support/checkout.ts';
import { createPulumiStack, replaceFileText } from './engine.ts';
import { useSandboxEnv } from './tools.ts';

const PROVIDER_KEY = 'todo-stack:providers[0]';
const PROTECTED_ERROR = /because it is protected|marked for protection/;
const DATA_RESOURCE_TYPES = ['aws:dynamodb/table:Table', 'aws:cognito/userPool:UserPool', 'aws:s3/bucket:Bucket'];
const ANY_PROTECTED_URN = /:(Table|UserPool|Bucket|ChangeGuard)::todo-/;

describe('the Pulumi CLI, with a stack that has no settings file', () => {
  const stack = createPulumiStack('production', useSandboxEnv());
  const setConfig = (...pairs) =>
    stack.runPulumi('config', 'set-all', '--path', ...pairs.flatMap((pair) => ['--plaintext', pair]));
  const addProvider = () =>
    setConfig(
      ...['name=id', 'kind=jwks', 'issuer=https://id.example.com', 'audience=a'].map(
        (pair) => `${PROVIDER_KEY}.${pair}`,
      ),
    );

  /**
   * Asserts that the make target fails on a protected resource, and leaves the state unchanged. The CLI may report only
   * the first such resource, in an order that varies, so `urnPattern` must match each one that the change would delete.
   */
  async function expectProtectionError(target, urnPattern) {
    const resourcesBefore = await stack.getResources();
    const { code, stdout, stderr } = await stack.runMake(target, '--yes');
    expect(code).not.to.equal(0);
    const errors = `${stdout}${stderr}`.match(/error: .*\n.*/g).filter((error) => PROTECTED_ERROR.test(error));
    const reportedUrns = resourcesBefore
      .filter(({ urn, protect }) => protect && errors.some((error) => error.includes(`"${urn}"`)))
      .map(({ urn }) => urn);
    expect(reportedUrns.join('\n'), `the protected URNs in ${errors}`).to.match(urnPattern);
    expect(await stack.getResources()).to.eql(resourcesBefore);
  }

  before(async () => {
    stack.directory = copyCheckout();
    expect(existsSync(join(stack.directory, 'Pulumi.production.yaml'))).to.equal(false);
    await stack.up();
  });

  it('closes sign-up', async () => {
    const pool = (await stack.getResources()).find(({ type }) => type === 'aws:cognito/userPool:UserPool');
    expect(pool.inputs.adminCreateUserConfig).to.include({ allowAdminCreateUserOnly: true });
  });

  it('protects the tables, the user pool and the buckets', async () => {
    const resources = (await stack.getResources()).filter(({ type }) => DATA_RESOURCE_TYPES.includes(type));
    expect([...new Set(resources.map(({ type }) => type))]).to.have.members(DATA_RESOURCE_TYPES);
    expect(resources.filter(({ protect }) => !protect).map(({ urn }) => urn)).to.eql([]);
  });

  it('refuses to destroy it', () => expectProtectionError('destroy', ANY_PROTECTED_URN));

  it('refuses a change of region', async () => {
    await setConfig('aws:region=eu-west-1');
    await expectProtectionError('up', /todo-region\/us-east-1/).finally(() => setConfig('aws:region=us-east-1'));
  });

  it('refuses a change of auth that deletes the user pool', async () => {
    await setConfig('todo-stack:auth=none');
    await expectProtectionError('up', /UserPool/).finally(() => setConfig('todo-stack:auth=cognito'));
  });

  it("allows adding a provider, and then refuses a change of the provider's name or subjectClaim", async () => {
    await addProvider();
    await stack.up();
    await setConfig(`${PROVIDER_KEY}.name=renamed`);
    await expectProtectionError('up', /todo-provider\/id\/sub/);
    await setConfig(`${PROVIDER_KEY}.name=id`, `${PROVIDER_KEY}.subjectClaim=https://example.com/uid`);
    await expectProtectionError('up', /todo-provider\/id\/sub/).finally(() =>
      setConfig(`${PROVIDER_KEY}.subjectClaim=sub`),
    );
  });

  it('refuses a rename of the component', async () => {
    replaceFileText(join(stack.directory, 'infra/index.ts'), "TodoApi('todo'", "TodoApi('tasks'");
    await expectProtectionError('up', ANY_PROTECTED_URN);
  });
});
