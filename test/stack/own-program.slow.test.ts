import { join } from 'node:path';
import { Validator } from '@seriousme/openapi-schema-validator';
import { expect } from 'chai';
import { issueAccessToken } from '../../local/src/cognito/tokens.ts';
import { Activity } from '../../local/src/lib/activity.ts';
import { type Runtime, startRuntime } from '../../local/src/runtime.ts';
import { logToTerminal } from '../../local/src/terminal-log.ts';
import { waitUntilSettled } from '../../local/src/testing/settled.ts';
import { createCaller, toBearerHeaders } from '../support/http.ts';
import { createSharedList } from '../support/lists.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { waitUntil } from '../support/wait.ts';

const root = join(import.meta.dirname, 'fixtures/program');

describe("a program of one's own", () => {
  const activity = new Activity();
  const invocations = [];
  let runtime: Runtime;
  /** The event handler's invocations block until this promise resolves. */
  let handlerUnblocked = Promise.resolve();
  /** Unlike `invocations`, this includes those that are still running. */
  let startedHandlerCount = 0;
  function onInvoke(name, event, proceed) {
    // A scheduled replay would consume the dead letter that a test is waiting for.
    if (name === 'todo-replayer' && event.includes('aws.events')) return { result: '{}' };
    if (name !== 'todo-on-follow') return proceed(event);
    startedHandlerCount++;
    return handlerUnblocked.then(() => proceed(event));
  }
  before(async () => {
    activity.on('invocation', (invocation) => invocations.push(invocation));
    runtime = await startRuntime({
      root,
      data: createTemporaryDirectory(),
      stack: 'dev',
      config: {},
      port: 0,
      activity,
      onInvoke,
    });
  });
  after(() => runtime?.[Symbol.asyncDispose]());

  const createTokenCaller = (token) => createCaller(runtime.outputs.apiUrl, toBearerHeaders(token));
  const signIn = async (name) => createTokenCaller(await issueAccessToken(runtime.identity, { name, admin: false }));
  const getQueue = (name) => [...runtime.cloud.sqs.queues.values()].find(({ spec }) => spec.logicalName === name);
  const getDescriptions = async (caller, path = '/todos') =>
    (await caller.ok('GET', path)).map(({ description }) => description);

  /** Returns what `dev` prints for the last invocation of function `name` that logged or failed. */
  function captureTerminalOutput(name) {
    const [terminal, lines, { log }] = [new Activity(), [], console];
    logToTerminal(terminal);
    const lastInvocation = invocations.findLast(
      (invocation) => invocation.function.startsWith(name) && (invocation.error || invocation.logs.length),
    );
    console.log = (line) => lines.push(line);
    if (lastInvocation) terminal.emit('invocation', lastInvocation);
    console.log = log;
    return lines.join('\n');
  }

  it("lets a route get a todo and send commands, within the caller's rights", async () => {
    const [ann, bob] = [await signIn('ann'), await signIn('bob')];
    const list = await bob.ok('POST', '/lists', { name: 'Club' });
    const { code } = await bob.ok('POST', `/lists/${list.id}/invitations`, { role: 'viewer' });
    await ann.ok('POST', '/invitations/accept', { code });
    const add = { type: 'add', text: 'Milk p1' };
    const [added, refused] = await ann.ok('POST', '/act', { commands: [add, { ...add, list: list.id }] });
    expect(await ann.ok('POST', '/act', { get: added.todo.id })).to.include({ description: 'Milk', priority: 'high' });
    expect(refused.problem.code).to.equal('missing_role');
    for (const get of [added.todo.id, 'a#b']) expect(await bob.ok('POST', '/act', { get })).to.equal(null);

    const { key } = await ann.ok('POST', '/keys', { name: 'Reader', scopes: ['todos:read'] });
    expect((await createTokenCaller(key).post('/act', { commands: [add] })).body.code).to.equal('missing_scope');
    const { fieldErrors } = (await ann.post('/act', { commands: [{}, add, { type: 1 }] })).body;
    expect(fieldErrors).to.include.keys('commands[0].type', 'commands[2].type');
  });

  it('describes a route in the OpenAPI document', async () => {
    const document = await createTokenCaller('').ok('GET', '/openapi.json');
    expect(await new Validator().validate(structuredClone(document))).to.eql({ valid: true });
    const { parameters, requestBody, responses } = document.paths['/act'].post;
    expect(parameters.at(-1)).to.eql({ name: 'times', in: 'query', required: true, schema: { type: 'number' } });
    expect(requestBody.content['application/json'].schema.properties).to.have.keys('get');
    expect(responses[200].content['application/json'].schema).to.eql({ $ref: '#/components/schemas/Todo' });
    expect(responses[409].description).to.include('conflict');
  });

  it("prints an error's stack with the source's lines, and deploys no map", async () => {
    expect((await (await signIn('ann')).post('/act', {})).status).to.equal(500);
    expect(captureTerminalOutput('todo-post-act')).to.include(`Nothing  [2J to do\n    at ${root}/act.ts:8:`);
    const { code } = runtime.deployment
      .getSpecs('lambda/function')
      .find(({ name }) => name.startsWith('todo-post-act'));
    expect(code).to.have.keys('index.js', 'temporal-polyfill.js');
    expect(code['index.js']).not.to.include('sourceMappingURL');
  });

  it('hands a handler the events of its types, as their user and in their list, and none that it caused', async () => {
    const cat = await signIn('cat');
    const todos = `/todos?list=${(await cat.ok('POST', '/lists', { name: 'Home' })).id}`;
    await cat.ok('POST', todos, { id: 'a', description: 'A', priority: 'low' });
    await cat.ok('POST', todos, { id: 'a', description: 'B', priority: 'low' });
    await waitUntilSettled(runtime);
    expect(await getDescriptions(cat, todos)).to.have.members(['B', 'After todo.created a']);
  });

  it('sends nothing for an account that has been disabled since its event', async () => {
    const [fay, admin] = [
      await signIn('fay'),
      createTokenCaller(await issueAccessToken(runtime.identity, { name: 'root', admin: true })),
    ];
    const { id } = await fay.ok('GET', '/me');
    const { promise, resolve } = Promise.withResolvers();
    handlerUnblocked = promise;
    await fay.save('a');
    await admin.ok('PATCH', `/users/${id}`, { disabled: true });
    resolve();
    await waitUntilSettled(runtime);
    const { Items } = await runtime.cloud.engine.call('Scan', { TableName: runtime.outputs.tableName });
    const keys = Items.filter(({ pk, sk }) => pk.S === `USER#${id}` && sk.S.startsWith('TODO#'));
    expect(keys.map(({ sk }) => sk.S)).to.eql(['TODO#a']);
  });

  it('sends nothing in a shared list for an account that has been deleted since, and has started afresh', async () => {
    const [gus, hal] = [await signIn('gus'), await signIn('hal')];
    const list = await createSharedList(hal);
    await list.addMember(gus);
    const { promise, resolve } = Promise.withResolvers();
    handlerUnblocked = promise;
    await list.save(gus, 'a');
    await gus.ok('DELETE', '/me');
    await waitUntil(() => list.addMember(gus));
    resolve();
    await waitUntilSettled(runtime);
    expect(await getDescriptions(hal, list.toListPath('/todos'))).to.eql(['Todo a']);
  });

  it('gives a failing event its effect once, keeps it as a dead letter, and replays it', async () => {
    const dan = await signIn('dan');
    await dan.save('broken');
    expect(await waitUntilSettled(runtime).catch(String)).to.include('todo-on-follow has failed');
    expect(captureTerminalOutput('todo-on-follow')).to.include(`${root}/follow.ts:3:`);
    const countRuns = () => invocations.filter((invocation) => invocation.function === 'todo-on-follow').length;
    await waitUntil(() => {
      // A message that is being handled must stay invisible, or it would be delivered twice at once.
      expect(countRuns()).to.equal(startedHandlerCount);
      for (const message of getQueue('todo-on-follow').messages()) message.visibleAt = 0;
      expect(getQueue('todo-on-follow-dead').getDepth().visible).to.equal(1);
      expect([...getQueue('todo-on-follow').messages()]).to.eql([]);
    });
    const runCount = countRuns();
    const { result } = await runtime.cloud.lambda.invoke(
      runtime.outputs.redrive.replayerName,
      JSON.stringify({ time: new Date() }),
    );
    expect([JSON.parse(result).remainingCount, countRuns()]).to.eql([1, runCount + 1]);
    expect(await getDescriptions(dan)).to.have.members(['Todo broken', 'After todo.created broken']);
    expect(runtime.outputs.redrive.queues.find(({ name }) => name === 'on-follow')).to.include({
      deadLetterUrl: getQueue('todo-on-follow-dead').spec.url,
    });
  });

  it('runs an ordinary function that SNS calls, with the SDK that Lambda provides', async () => {
    const eve = await signIn('eve');
    await eve.save('a');
    await eve.ok('PATCH', '/todos/a', { done: true });
    await waitUntil(() => expect(captureTerminalOutput('plain')).to.include('Sent a\n    at '));
    expect(captureTerminalOutput('plain')).to.include('/var/task/index.mjs:7:');
    expect([...getQueue('plain').messages()][0].body).to.equal('todo.completed');
  });
});
