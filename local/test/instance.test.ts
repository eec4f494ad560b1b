import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { createTemporaryDirectory } from '../../test/support/recordings.ts';
import { Pool } from '../src/lambda/pool.ts';

describe('a function instance', () => {
  const pools = [];
  after(() => Promise.all(pools.map((pool) => pool.kill().then(() => pool.retire()))));

  function deployFunction(source, timeout = 10, spec = {}) {
    const pool = new Pool(
      {
        handler: 'index.handler',
        runtime: 'nodejs26.x',
        code: { 'index.js': source },
        memorySize: 128,
        timeout,
        ...spec,
      },
      { DECLARED: 'yes' },
      // Inside the checkout, like a data directory, so that a parent directory has packages and a module type.
      { tasks: resolve('.build/tasks'), sdkFrom: [createTemporaryDirectory(), resolve()] },
    );
    pools.push(pool);
    return async () => (await pool.invoke('{}')).outcome;
  }

  it('has only the declared environment, and no packages', async () => {
    const { result } = await deployFunction('exports.handler = async () => process.env')();
    expect(JSON.parse(result)).to.have.keys('DECLARED', 'LAMBDA_TASK_ROOT');
    expect((await deployFunction('require("chai")')()).error).to.include("Cannot find module 'chai'");
  });

  it('has the files of its archive, and says how to get a client of the SDK that is not installed', async () => {
    const code = {
      'src/main.cjs':
        "exports.run = (event, context, callback) => callback(null, require('size')(__dirname + '/a.bin'))",
      'src/a.bin': { base64: '/wD/' },
      'node_modules/size/index.js': "module.exports = (file) => require('fs').readFileSync(file).length",
    };
    expect(await deployFunction('', 10, { handler: 'src/main.run', runtime: 'nodejs22.x', code })()).to.eql({
      result: '3',
    });
    const { error } = await deployFunction('require("@aws-sdk/client-kinesis")')();
    expect(error).to.include('npm install --save-dev @aws-sdk/client-kinesis');
  });

  it('handles one event at a time, keeps its state, and is frozen between invocations', async () => {
    const invoke = deployFunction(
      'let calls = 0, ticks = 0; setInterval(() => ticks++, 1); exports.handler = async () => [++calls, ticks]',
    );
    expect(await Promise.all([invoke(), invoke()])).to.eql(Array(2).fill({ result: '[1,0]' }));
    await sleep(50);
    expect(await invoke()).to.eql({ result: '[2,0]' });
  });

  it('fails at its timeout, for a response over 6 MB, and for a callback handler', async () => {
    expect((await deployFunction('exports.handler = () => { for (;;); }', 1)()).error).to.include('timed out');
    expect((await deployFunction('exports.handler = () => "x".repeat(6 * 2 ** 20)')()).error).to.include('6 MB');
    expect((await deployFunction('exports.handler = (event, context, callback) => {}')()).error).to.include('Callback');
  });
});
