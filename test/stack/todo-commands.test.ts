import { expect } from 'chai';
import { runCli, runProcess } from '../support/cli.ts';
import { toBearerHeaders } from '../support/http.ts';
import { useStack } from '../support/stack.ts';

describe('add, find and done on the command line', () => {
  const stack = useStack({ background: false });
  const createCliUser = async (name) => ({
    api: stack.as(toBearerHeaders(await stack.token(name))),
    run: (...args) => runCli(...args, '--data', stack.data, '--user', name),
  });

  it('add a line to a shared list, and complete one occurrence of it by the end of its id', async () => {
    const { api, run } = await createCliUser('adder');
    await api.ok('POST', '/lists', { name: 'Home' });
    const added = await run('add', 'Bins every day', '#Home', 'p1');
    const [, id, due] = /^ID +DUE +TODO\n(\S+) {2}(\S+) {2}\[ \] Bins p1 #Home \(repeats\)\n$/.exec(added.stdout);
    const { code, stdout, stderr } = await run('done', id.slice(-6), 'nothing', id, '--json');
    expect([code, stderr]).to.eql([2, 'nothing: There is no such todo.\n']);
    expect(JSON.parse(stdout).map(({ outcome }) => outcome)).to.eql(['applied', 'refused', 'applied']);
    const [{ dueDate }] = await api.ok('GET', '/search');
    expect(Date.parse(dueDate) - Date.parse(due)).to.equal(86_400_000);
  });

  it("find todos at the environment's URL, and strip their terminal control characters", async () => {
    const { api, run } = await createCliUser('finder');
    const description = 'A\x1b[2J\x9b\r\n\u202eB';
    await api.save('a', { description, tags: ['\x07'] });
    await api.save('b', { tags: ['waiting'] });
    const env = { ...process.env, TODO_STACK_URL: stack.outputs.apiUrl, TODO_STACK_TOKEN: await stack.token('finder') };
    const table = await runProcess([process.execPath, 'bin/todo-stack.js', 'find', '-@waiting'], { env });
    expect(table).to.eql({ code: 0, stderr: '', stdout: 'ID  DUE  TODO\na        [ ] A [2J    B @ \n' });
    const { stdout } = await run('find', '--json');
    expect(stdout).to.match(/^[ -~\n]+$/);
    expect(JSON.parse(stdout)[0]).to.include({ description });
    expect((await run('find', 'overdue')).stderr).to.include('Did you mean: due:overdue');
    const invalidQuery = await run('find', 'is:late');
    expect([invalidQuery.code, invalidQuery.stdout]).to.eql([1, '']);
    expect(invalidQuery.stderr).to.include('is:late');
  });
});
