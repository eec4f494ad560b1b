import { expect } from 'chai';
import { getNextLink } from '../support/http.ts';
import { runConcurrently } from '../support/wait.ts';
import { useTarget } from './target.ts';

describe('the list of todos', () => {
  const api = useTarget();
  const getIds = (todos) => todos.map(({ id }) => id);

  it('is filtered, and in id order', async () => {
    await api.alice.save('c', { done: true, category: 'Home', dueDate: '2027-01-10' });
    await api.alice.save('a', { priority: 'high', notes: 'Über die Straße', dueDate: '2027-01-20T09:00:00+02:00' });
    await api.alice.save('b', { category: 'Work' });
    const cases = {
      '': 'abc',
      'done=true': 'c',
      'done=false&category=Work': 'b',
      'priority=HIGH': 'a',
      'dueBefore=2027-01-10': '',
      'dueBefore=2027-01-20T07:00:00Z': 'c',
      'dueBefore=2027-01-20T08:00:00%2B01:00': 'c',
      'dueBefore=2027-01-21': 'ac',
      'q=%C3%BCBER+die': 'a',
    };
    for (const [query, expected] of Object.entries(cases)) {
      expect(getIds(await api.alice.ok('GET', `/todos?${query}`)).join(''), query).to.equal(expected);
    }
  });

  it('is paged by an absolute Link that keeps the filters, and ends with the last todo', async () => {
    await runConcurrently(8, (index) => api.alice.save(`t${index}`, { done: index % 2 === 0 }));
    const first = await api.alice.get('/todos?done=true&limit=2');
    expect(getNextLink(first)).to.include(`${api.url}/todos?`);
    const second = await api.alice.get(getNextLink(first));
    expect([getIds(first.body), getIds(second.body)]).to.eql([
      ['t0', 't2'],
      ['t4', 't6'],
    ]);
    expect(second.headers).not.to.have.property('link');
  });

  it("refuses a bad limit, a mangled cursor and another user's cursor", async () => {
    await runConcurrently(2, (index) => api.alice.save(`t${index}`));
    const link = getNextLink(await api.alice.get('/todos?limit=1'));
    expect((await api.bob.get(link)).body).to.include({ status: 400, code: 'invalid_cursor' });
    expect((await api.alice.get(`${link}A`)).status).to.equal(400);
    for (const query of ['limit=0', 'limit=1001', 'limit=1.5', 'done=maybe', 'dueBefore=soon']) {
      expect((await api.alice.get(`/todos?${query}`)).body.fieldErrors, query).to.have.keys(query.split('=')[0]);
    }
    const { body } = await api.alice.get('/todos?dueBefore=2027-01-20T08:00:00+01:00');
    expect(body.fieldErrors.dueBefore).to.include('%2B');
  });

  it("is whole beyond DynamoDB's 1 MB page, and beyond Lambda's 6 MB answer", async function () {
    this.timeout(180_000);
    const notes = '語'.repeat(16_384);
    const saveLargeTodo = (index) => api.alice.save(`t${String(index).padStart(3, '0')}`, { notes });
    await runConcurrently(30, saveLargeTodo);
    const overOnePage = await api.alice.get('/todos');
    expect(overOnePage.bytes.length).to.be.above(1.2 * 2 ** 20);
    expect(overOnePage.body).to.have.length(30);
    expect(overOnePage.headers).not.to.have.property('link');

    await runConcurrently(110, (index) => saveLargeTodo(30 + index));
    const gzipped = await api.alice.get('/todos', { 'accept-encoding': 'gzip, br' });
    expect(gzipped.bytes.length).to.be.above(6 * 2 ** 20);
    expect(gzipped.body).to.have.length(140);
    expect(gzipped.headers).to.include({ 'content-encoding': 'gzip' }).and.not.have.property('link');

    const plain = await api.alice.get('/todos');
    expect(plain.headers, `${plain.status} ${plain.text.slice(0, 200)}`).to.have.property('link');
    const nextPage = await api.alice.get(getNextLink(plain));
    expect(getIds([...plain.body, ...nextPage.body])).to.eql(getIds(gzipped.body));
  });
});
