import Ajv from 'ajv/dist/2020.js';
import { expect } from 'chai';
import { toBearerHeaders } from '../support/http.ts';
import { createSharedList, createTestUser } from '../support/lists.ts';
import { useStack } from '../support/stack.ts';
import { waitUntil } from '../support/wait.ts';

// This suite tests the tools. `make test-clients` tests the protocol with the official clients.

const ACCEPT = { accept: 'application/json, text/event-stream' };
const postRpc = (caller, method, params = {}) => caller.post('/mcp', { jsonrpc: '2.0', id: 1, method, params }, ACCEPT);
const callRpc = async (...request) => JSON.parse(/^data: (.*)/m.exec((await postRpc(...request)).text)[1]);

describe('MCP', () => {
  const stack = useStack({ background: false });
  const ajv = new Ajv();
  let tools = [];
  before(async () => {
    ({ tools } = (await callRpc(await stack.user(), 'tools/list')).result);
  });

  /** Returns the tool's result, validated against its output schema, or its error text. */
  async function callTool(caller, name, toolArguments = {}) {
    const { content, structuredContent } = (await callRpc(caller, 'tools/call', { name, arguments: toolArguments }))
      .result;
    if (!structuredContent) return content[0].text;
    const isValid = ajv.validate(tools.find((tool) => tool.name === name).outputSchema, structuredContent);
    expect(isValid, ajv.errorsText()).to.equal(true);
    expect(JSON.parse(content[0].text)).to.eql(structuredContent);
    return structuredContent;
  }
  const callAndGetOutcomes = async (...request) => (await callTool(...request)).results.map(({ outcome }) => outcome);
  const createKey = async (user, fields) =>
    stack.as(toBearerHeaders((await user.ok('POST', '/keys', { name: 'k', ...fields })).key));

  it('has six tools, in under 10 KB and with no nullable type, and marks those that read and destroy', () => {
    const getToolsWithHint = (hint) => tools.filter(({ annotations }) => annotations[hint]).map(({ name }) => name);
    expect(tools).to.have.length(6);
    expect(Buffer.byteLength(JSON.stringify(tools))).to.be.below(10_000);
    expect(JSON.stringify(tools)).not.to.match(/null|anyOf|oneOf|\$ref/);
    expect(getToolsWithHint('readOnlyHint')).to.eql(['find_todos', 'list_lists']);
    expect(getToolsWithHint('destructiveHint')).to.eql(['edit_todos', 'complete_todos', 'delete_todos']);
  });

  it("completes a todo's subtasks with it, and moves its reminder with its date", async () => {
    const user = await stack.user();
    await user.save('a', { dueDate: '2131-01-10', remindAt: '2131-01-09T18:00:00Z' });
    await user.save('b', { parentId: 'a' });
    await callTool(user, 'edit_todos', { todos: [{ id: 'a', dueDate: '2131-01-12' }] });
    await callTool(user, 'complete_todos', { todos: [{ id: 'a' }] });
    expect(await user.all('/todos')).to.containSubset([{ remindAt: '2131-01-11T18:00:00Z' }, { id: 'b', done: true }]);
  });

  it('adds, finds, edits and deletes across lists, and takes what is blank as absent', async () => {
    const user = await createTestUser(stack);
    await user.ok('PATCH', '/me', { name: 'Ann', timeZone: 'Pacific/Kiritimati' });
    const list = await createSharedList(user, 'Home');
    const { today, lists } = await callTool(user, 'list_lists');
    expect(today).to.equal(new Date(Date.now() + 14 * 3_600_000).toISOString().slice(0, 10));
    expect(lists).to.eql([
      { id: list.id, name: 'Home', role: 'owner', members: [{ id: user.id, name: 'Ann', role: 'owner' }] },
    ]);

    const structuredTodo = {
      description: 'Read p1 today',
      notes: 'Kept',
      tags: ['a'],
      priority: '',
      listId: '',
      dueDate: null,
    };
    const { results } = await callTool(user, 'add_todos', {
      lines: ['Bins today #Home +ann', ''],
      todos: [structuredTodo, { description: 'Wrong', dueDate: 'soon' }],
    });
    const [bins, read] = results.map(({ todo }) => todo);
    expect(bins).to.include({ description: 'Bins', listId: list.id, dueDate: today, assignee: user.id });
    expect(results[2]).to.include({ outcome: 'refused' }).and.have.property('reason').that.includes('dueDate');
    expect(await callTool(user, 'find_todos', { query: 'due:today', cursor: '' })).to.eql({ todos: [bins] });
    expect(await callTool(user, 'find_todos', { query: 'overdue' })).to.eql({
      todos: [],
      suggestedQuery: 'due:overdue',
    });

    const edit = { id: read.id, notes: '', priority: 'high', clear: ['tags'] };
    expect(await callAndGetOutcomes(user, 'edit_todos', { todos: [edit, { id: bins.id }] })).to.eql([
      'applied',
      'refused',
    ]);
    const first = await callTool(user, 'find_todos', { limit: 1 });
    expect(first.todos).to.eql([
      { id: read.id, description: 'Read p1 today', done: false, priority: 'high', notes: 'Kept' },
    ]);
    expect(await callTool(user, 'find_todos', { cursor: first.cursor })).to.eql({ todos: [bins] });
    const deleteArguments = { todos: [{ id: bins.id, listId: list.id }] };
    expect([
      await callAndGetOutcomes(user, 'delete_todos', deleteArguments),
      await callAndGetOutcomes(user, 'delete_todos', deleteArguments),
    ]).to.eql([['applied'], ['moot']]);
  });

  it('never completes a second occurrence, whatever date it is given', async () => {
    const user = await stack.user();
    await user.save('run', { dueDate: '2131-01-01', repeat: { rule: 'FREQ=DAILY' } });
    await user.save('once');
    const completeTodos = (dueDate, undo) =>
      callAndGetOutcomes(user, 'complete_todos', {
        todos: [{ id: 'run', dueDate }, { id: 'none' }, { id: 'once' }],
        undo,
      });
    expect(await completeTodos('')).to.eql(['refused', 'refused', 'applied']);
    expect(await completeTodos('2131-01-02')).to.eql(['refused', 'refused', 'moot']);
    expect(await completeTodos('2131-01-01')).to.eql(['applied', 'refused', 'moot']);
    expect(await completeTodos('2131-01-01')).to.eql(['moot', 'refused', 'moot']);
    expect(await user.ok('GET', '/todos/run')).to.include({ dueDate: '2131-01-02', version: 2 });
    expect(await completeTodos('2131-01-01', true)).to.eql(['applied', 'refused', 'applied']);
  });

  it('ends a page of long todos early, and says what is wrong with a call', async () => {
    const user = await stack.user();
    const todos = Array(5).fill({ description: 'Long', notes: 'n'.repeat(16_000) });
    await callTool(user, 'add_todos', { todos });
    expect(await callTool(user, 'find_todos'))
      .to.have.keys('todos', 'cursor')
      .and.have.property('todos')
      .with.length(4);
    expect(await callTool(user, 'find_todos', { query: 'is:late' })).to.include('is:late');
    expect(await callTool(user, 'add_todos', { todos: [{ description: 'A', due_date: 'x' }] })).to.include('due_date');
    expect(await callTool(user, 'add_todos', { lines: Array(26).fill('A') })).to.include('25');
    expect((await user.post('/mcp', [{ jsonrpc: '2.0', id: 1, method: 'ping' }], ACCEPT)).status).to.equal(400);
  });

  it("keeps to a key's scope and list, and counts ten todos as a request", async () => {
    const user = await createTestUser(stack);
    const list = await createSharedList(user);
    await list.save(user, 'shared');
    const reader = await createKey(user, { scopes: ['todos:read'], list: '*' });
    expect((await callRpc(reader, 'tools/list')).result.tools.map(({ name }) => name)).to.eql([
      'find_todos',
      'list_lists',
    ]);
    const removal = { todos: [{ id: 'shared', listId: list.id }] };
    expect(await callRpc(reader, 'tools/call', { name: 'delete_todos', arguments: removal })).to.have.property('error');
    const personal = await createKey(user, { scopes: ['todos:read', 'todos:write'] });
    expect(await callAndGetOutcomes(personal, 'delete_todos', removal)).to.eql(['refused']);
    expect([(await callTool(personal, 'list_lists')).lists, (await callTool(personal, 'find_todos')).todos]).to.eql([
      [],
      [],
    ]);

    const getRemainingQuota = async (todos) => {
      const { headers } = await postRpc(personal, 'tools/call', { name: 'delete_todos', arguments: { todos } });
      return Number(/"quota";r=(\d+)/.exec(headers.ratelimit)[1]);
    };
    expect((await getRemainingQuota([{ id: 'a' }])) - (await getRemainingQuota(Array(25).fill({ id: 'a' })))).to.equal(
      3,
    );
  });

  it('serves any web page while any origin is allowed', async () => {
    const user = await stack.user();
    const headers = { ...ACCEPT, origin: 'https://app.example.com' };
    expect((await user.post('/mcp', { jsonrpc: '2.0', id: 1, method: 'ping' }, headers)).status).to.equal(200);
  });

  it('answers 401 for a credential that is missing or has expired, and opens nothing else to that one', async () => {
    const expiresAt = new Date(Date.now() + 1500).toISOString();
    const key = await createKey(await stack.user(), { scopes: ['todos:read'], expiresAt });
    await waitUntil(() => expect(Date.now()).to.be.above(Date.parse(expiresAt)));
    for (const expired of [key, await stack.user({ expiresIn: -60 }), await stack.user({ expiresIn: -1 })]) {
      expect((await postRpc(expired, 'ping')).body).to.include({ status: 401, code: 'credential_expired' });
      expect((await expired.get('/todos')).status).to.equal(403);
    }
    expect((await postRpc(stack.as(), 'ping')).status).to.equal(401);
    expect((await postRpc(stack.as(toBearerHeaders('a.b.c')), 'ping')).status).to.equal(403);
  });
});
