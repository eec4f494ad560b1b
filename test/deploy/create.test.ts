import { spawn } from 'node:child_process';
import { CognitoIdentityProvider } from '@aws-sdk/client-cognito-identity-provider';
import { expect } from 'chai';
import { UserPool } from '../../handlers/src/features/people/user-pool.ts';
import { STACKS } from '../../infra/test/stacks.ts';
import { startListener } from '../../local/src/lib/http.ts';
import { ACCOUNT } from '../../local/src/program/provider.ts';
import { sendHttpRequest } from '../support/http.ts';
import { getRecordedResource, getRecording } from '../support/recordings.ts';
import { waitUntil } from '../support/wait.ts';
import { createTofuWorkspace } from './tofu.ts';
import { useSandboxEnv } from './tools.ts';
import { getTerraformAddress } from './translate.ts';

describe("Terraform's AWS provider, with moto in place of AWS", () => {
  const sandboxEnv = useSandboxEnv();
  let moto = { kill() {} };
  let env = {};
  before(async () => {
    const listener = await startListener(0);
    await listener[Symbol.asyncDispose]();
    moto = spawn('moto_server', ['--host', '127.0.0.1', '--port', String(listener.port)], {
      env: { ...sandboxEnv, MOTO_ACCOUNT_ID: ACCOUNT },
      stdio: 'ignore',
    });
    await waitUntil(() => sendHttpRequest(`${listener.url}/moto-api/`), 60_000);
    // The provider calls S3 Control at `<account>.<host>`. As the proxy, moto gets those calls without a DNS lookup.
    env = { ...sandboxEnv, AWS_ENDPOINT_URL: listener.url, HTTP_PROXY: listener.url };
  });
  after(() => moto.kill());

  it('creates all of the dev stack, with references from each resource to its dependencies', async () => {
    // moto does not implement this resource type. plan.test.ts covers it.
    const resources = (await getRecording(STACKS.dev)).resources.filter(
      ({ kind }) => kind !== 'lambda/functionRecursionConfig',
    );
    const created = await (await createTofuWorkspace(env)).create(resources);
    expect([...created.keys()]).to.have.members(resources.map(getTerraformAddress));
    const { TABLE_NAME, API_URL } = created.get('aws_lambda_function.todo-api').environment[0].variables;
    expect(TABLE_NAME).to.equal(created.get('aws_dynamodb_table.todo-table').name);
    expect(API_URL).to.equal(`${created.get('aws_apigatewayv2_api.todo-http').api_endpoint}/v1`);
  });

  // moto lacks AdminDeleteSoftwareToken, so `hasMfa` is false.
  it("answers the people function's calls to a pool", async () => {
    const credentials = { accessKeyId: 'dummy', secretAccessKey: 'dummy' };
    const client = new CognitoIdentityProvider({ endpoint: env.AWS_ENDPOINT_URL, region: 'us-east-1', credentials });
    const { Id: id } = (await client.createUserPool({ PoolName: 'people', UsernameAttributes: ['email'] })).UserPool;
    await client.createGroup({ UserPoolId: id, GroupName: 'admin' });
    const pool = new UserPool(client, { id, providerName: 'cognito', hasMfa: false });

    const user = await pool.inviteUser('sam@example.com');
    expect(user).to.include({ email: 'sam@example.com', enabled: true, isInvited: true });
    expect(await pool.inviteUser('sam@example.com')).to.equal(undefined);
    expect(await Array.fromAsync(pool.listUsers())).to.eql([user]);
    for (const flag of [true, false]) {
      await pool.setAdmin(user, flag);
      await pool.setEnabled(user, !flag);
      expect(await pool.isAdmin(user)).to.equal(flag);
      expect(await Array.fromAsync(pool.listAdmins(), (admin) => admin.id)).to.eql(flag ? [user.id] : []);
      expect(await pool.findUser(user.subject)).to.include({ enabled: !flag });
    }
    await client.adminSetUserPassword({
      UserPoolId: id,
      Username: user.subject,
      Password: 'Chosen-password-1',
      Permanent: true,
    });
    expect(await pool.findUser(user.email)).to.include({ isInvited: false });
    await pool.clearCredentials(user);
    await pool.signOut(user);
    expect(await pool.findUser(user.email)).to.eql(user);
    await pool.resendInvitation(user);
    await pool.deleteUser(user);
    expect(await pool.findUser(user.subject)).to.equal(undefined);
  });

  it('detects an injected fault: an action that names no service', async () => {
    const recording = await getRecording(STACKS.dev);
    const [role, policy] = ['iam/role', 'iam/rolePolicy'].map((kind) =>
      getRecordedResource(recording, kind, 'todo-sweeper'),
    );
    role.state.name = policy.inputs.role = 'faulty';
    policy.inputs.policy = policy.inputs.policy.replace('dynamodb:Query', 'Query');
    expect(await (await createTofuWorkspace(env)).create([role, policy]).catch(String)).to.include(
      'MalformedPolicyDocument',
    );
  });
});
