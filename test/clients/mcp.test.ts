import { join } from 'node:path';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { Client as OldClient } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport as OldTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { expect } from 'chai';
import { runProcess } from '../support/cli.ts';
import { toBearerHeaders } from '../support/http.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { useStack } from '../support/stack.ts';

const CLIENT_INFO = { name: 'test', version: '1' };
const CLIENTS = [
  ['the SDK 1', '2025-11-25', () => new OldClient(CLIENT_INFO), OldTransport],
  ['the client 2', '2025-11-25', () => new Client(CLIENT_INFO), StreamableHTTPClientTransport],
  [
    'the client 2',
    '2026-07-28',
    () => new Client(CLIENT_INFO, { versionNegotiation: { mode: 'auto' } }),
    StreamableHTTPClientTransport,
  ],
];

describe("MCP's official clients:", () => {
  const stack = useStack({ background: false });

  for (const [name, revision, createClient, Transport] of CLIENTS) {
    describe(`${name}, with protocol ${revision},`, () => {
      async function connectClient(credential) {
        const [client, errors] = [createClient(), []];
        const transport = new Transport(new URL(`${stack.outputs.apiUrl}/mcp`), {
          requestInit: { headers: toBearerHeaders(credential) },
        });
        client.onerror = (error) => errors.push(error);
        await client.connect(transport);
        return { client, transport, errors };
      }

      it('uses every tool with an API key, and each result matches its schema', async () => {
        const user = await stack.user();
        await user.ok('POST', '/lists', { name: 'Home' });
        const { key } = await user.ok('POST', '/keys', { name: 'k', scopes: ['todos:read', 'todos:write'], list: '*' });
        const { client, transport, errors } = await connectClient(key);
        expect(transport.protocolVersion).to.equal(revision);
        // A client checks a result only against a schema that it has listed.
        expect((await client.listTools()).tools).to.have.length(6);
        const callTool = async (name, args) => (await client.callTool({ name, arguments: args })).structuredContent;

        const [home] = (await callTool('list_lists')).lists;
        await callTool('add_todos', { lines: ['Bins every day #Home'], todos: [] });
        const [{ id, listId, dueDate }] = (await callTool('find_todos', { query: '#home' })).todos;
        expect(listId).to.equal(home.id);
        for (const [tool, fields] of [
          ['edit_todos', { notes: 'Blue' }],
          ['complete_todos', { dueDate }],
          ['delete_todos', {}],
        ]) {
          const { results } = await callTool(tool, { todos: [{ id, listId, ...fields }] });
          expect(results[0].outcome, tool).to.equal('applied');
        }
        expect(await client.callTool({ name: 'edit_todos', arguments: { todos: [{ id }] } })).to.include({
          isError: true,
        });
        await client.close();
        expect(errors).to.eql([]);
      });

      it('is stopped by an HTTP error once its token has expired', async () => {
        const error = await connectClient(await stack.token('late', { expiresIn: -60 })).catch((error) => error);
        expect(error).to.be.an('error');
        expect(stack.observed.requests.at(-1)).to.include({ path: '/v1/mcp', status: 401 });
      });
    });
  }
});

describe("MCP's conformance suite", () => {
  // The suite sends no credential. Its other scenarios need its own tools, resources, prompts or a localhost server.
  const stack = useStack({ config: { auth: 'none' }, background: false });

  for (const scenario of ['server-initialize', 'ping', 'tools-list']) {
    it(`passes ${scenario}`, async () => {
      const suite = join(import.meta.dirname, 'node_modules/.bin/conformance');
      const flags = ['--url', `${stack.outputs.apiUrl}/mcp`, '--scenario', scenario];
      const { code, stdout, stderr } = await runProcess([process.execPath, suite, 'server', ...flags], {
        cwd: createTemporaryDirectory(),
      });
      expect(code, stdout + stderr).to.equal(0);
      expect(stdout).to.match(/Passed: [1-9]\d*\/\d+, 0 failed/);
    });
  }
});
