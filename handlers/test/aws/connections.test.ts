import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { Worker } from 'node:worker_threads';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { expect } from 'chai';
import { waitUntil } from '../../../test/support/wait.ts';
import { dropIdleConnections } from '../../src/platform/aws/connections.ts';
import { buildSdkConfig } from '../../src/platform/aws/sdk.ts';
import { createSignedClient } from '../../src/platform/aws/signed-client.ts';
import { sendHttpRequest } from '../../src/platform/outbound.ts';
import { createSignedDynamo, DYNAMODB } from '../../src/platform/table/dynamo.ts';
import { createSdkDynamo } from '../../src/platform/table/sdk-dynamo.ts';
import { Table } from '../../src/platform/table/table.ts';
import { useMockAwsService } from './support.ts';

const KEY = { pk: 'a', sk: 'b' };

for (const [name, createDynamo] of Object.entries({
  'the signed client': (settings) => createSignedDynamo(createSignedClient(DYNAMODB, settings)),
  'the SDK': (settings) => createSdkDynamo(new DynamoDBClient({ ...buildSdkConfig(), ...settings })),
})) {
  describe(`25 pooled connections of ${name} that have died`, () => {
    const service = useMockAwsService();
    const { now } = Date;
    afterEach(() => Object.assign(Date, { now }));

    /** Simulates an expired NAT mapping: the connections appear open, and are reset on their next use. */
    async function createTableWithDeadPool() {
      dropIdleConnections(0);
      await waitUntil(() => expect(service.sockets.size).to.equal(0));
      const table = new Table('todos', createDynamo(service.settings));
      const pendingResponses = [];
      service.script = Array(25).fill((response) => {
        if (pendingResponses.push(response) === 25)
          for (const pendingResponse of pendingResponses) pendingResponse.end('{}');
      });
      await Promise.all(service.script.map(() => table.get(KEY)));
      expect(service.sockets.size).to.equal(25);
      for (const socket of service.sockets)
        socket.removeAllListeners('data').on('data', () => socket.resetAndDestroy());
      service.calls = [];
      return table;
    }

    it('fail no read', async () => {
      const table = await createTableWithDeadPool();
      for (let read = 0; read < 10; read++) await table.get(KEY);
      expect(service.calls).to.have.length(10);
    });

    it('are not tried after a freeze, so that no write has an unknown outcome', async () => {
      const table = await createTableWithDeadPool();
      Date.now = () => now() + 60_000;
      for (let write = 0; write < 10; write++) expect(await table.put(KEY, {})).to.equal(true);
      expect(service.calls).to.have.length(10);
    });
  });
}

describe('a distant host with two addresses', () => {
  it('gets enough time to connect to the first, since Lambda may not reach the last', async () => {
    // The server's thread is blocked with a full backlog, so the kernel drops a connection's first SYN.
    const resumeSignal = new Int32Array(new SharedArrayBuffer(4));
    const serverThread = new Worker(
      `const { parentPort, workerData } = require('node:worker_threads');
      const server = require('node:http').createServer((_, response) => response.end('here'));
      server.listen({ host: '127.0.0.1', port: 0, backlog: 1 }, () => {
        parentPort.postMessage(server.address().port);
        Atomics.wait(workerData, 0, 0);
      });`,
      { eval: true, workerData: resumeSignal },
    );
    const [port] = await once(serverThread, 'message');
    const backlogSockets = Array.from({ length: 2 }, () => connect(port, '127.0.0.1').on('error', () => {}));
    const fallbackServer = createServer((_, response) => response.end('at last')).on('error', () => {});
    fallbackServer.listen(port, '::1');
    try {
      await once(backlogSockets[0], 'connect');
      const addresses = [
        { address: '127.0.0.1', family: 4 },
        { address: '::1', family: 6 },
      ];
      const lookup = (_name, _options, done) => done(null, addresses);
      setTimeout(() => Atomics.notify(resumeSignal, 0), 500);
      const { body } = await sendHttpRequest(new URL(`http://distant.test:${port}`), {
        lookup,
        timeoutMs: 15_000,
        maxBytes: 9,
      });
      expect(body.toString()).to.equal('here');
    } finally {
      for (const socket of backlogSockets) socket.destroy();
      fallbackServer.close();
      await serverThread.terminate();
    }
  });
});
