import { expect } from 'chai';
import { useTarget } from './target.ts';

const MILK = { id: 'milk', description: 'Buy milk', priority: 'normal' };

describe('a todo', () => {
  const api = useTarget();

  it('is saved, listed, edited and deleted the way the classic client does it', async () => {
    const { alice } = api;
    expect((await alice.get('/todos')).text).to.equal('[]');
    expect((await alice.post('/todos', { ...MILK, dueDate: '2027-01-27T09:30:00' })).status).to.equal(204);
    const [listed] = (await alice.get('/todos')).body;
    expect(listed).to.include({ ...MILK, dueDate: '2027-01-27T09:30:00', done: false, version: 1 });

    const { dueDate: _, ...cleared } = listed;
    for (const description of ['Buy oat milk', 'Buy soy milk']) {
      expect((await alice.post('/todos', { ...cleared, description, selected: true })).status).to.equal(204);
    }
    const [edited] = (await alice.get('/todos')).body;
    expect(edited).to.include({ description: 'Buy soy milk', version: 3, createdAt: listed.createdAt });
    expect(edited).not.to.have.any.keys('dueDate', 'selected');

    for (let attempt = 0; attempt < 2; attempt++) expect((await alice.delete('/todos/milk')).status).to.equal(204);
    expect((await alice.get('/todos/milk')).status).to.equal(404);
  });

  it('gets a UUID v7 and a Location when it has no id', async () => {
    const created = await api.alice.post('/todos', { description: 'x', priority: 'HIGH' });
    expect(created.status).to.equal(201);
    expect(created.body.id).to.match(/^[\da-f]{8}-[\da-f]{4}-7/);
    expect(created.body.priority).to.equal('high');
    expect(created.headers.location).to.equal(`${api.url}/todos/${created.body.id}`);
    expect((await api.alice.get(created.headers.location)).body).to.deep.equal(created.body);
  });

  it('keeps non-Latin text, emoji, blanks and markup as sent', async () => {
    const fields = {
      description: ' 牛乳を買う مرحبا 👩‍👩‍👧 e\u0301 ',
      notes: '<b>"\\\r\n\u0000\u2028\uffff',
      category: 'Дом',
    };
    await api.alice.save('text', fields);
    expect(await api.alice.ok('GET', '/todos/text')).to.include(fields);
  });

  it('counts an emoji as one character', async () => {
    expect((await api.alice.post('/todos', { ...MILK, description: '🥛'.repeat(2000) })).status).to.equal(204);
    expect((await api.alice.post('/todos', { ...MILK, description: '🥛'.repeat(2001) })).status).to.equal(422);
  });

  it('leaves out fields that are null or empty, and ignores read-only ones', async () => {
    await api.alice.save('a', { notes: '', category: null, dueDate: '', done: null, version: 9, completedAt: 'x' });
    const todo = await api.alice.ok('GET', '/todos/a');
    expect(todo).to.have.keys('id', 'description', 'priority', 'done', 'version', 'createdAt', 'updatedAt');
    expect(todo.version).to.equal(1);
  });

  it('is merged by a patch: omitted fields stay and null clears', async () => {
    await api.alice.save('a', { notes: 'Keep', category: 'Drop' });
    const patched = await api.alice.ok('PATCH', '/todos/a', { category: null, priority: 'Low' });
    expect(patched).to.include({ notes: 'Keep', priority: 'low', version: 2 }).and.not.have.property('category');
    expect((await api.alice.patch('/todos/a', { description: null })).body.fieldErrors).to.eql({
      description: 'required',
    });
    expect((await api.alice.patch('/todos/missing', { done: true })).status).to.equal(404);
  });

  it('has a completion time from when it is done until it is reopened', async () => {
    await api.alice.save('a');
    const { completedAt } = await api.alice.ok('PATCH', '/todos/a', { done: true });
    expect(completedAt).to.be.a('string');
    await api.alice.save('a', { done: true, notes: 'Edited' });
    expect(await api.alice.ok('GET', '/todos/a')).to.include({ completedAt });
    expect(await api.alice.ok('PATCH', '/todos/a', { done: false })).not.to.have.property('completedAt');
  });

  it("is out of another user's reach, even under the same id", async () => {
    const { alice, bob } = api;
    await alice.save('same', { description: 'Private' });
    expect(await bob.ok('GET', '/todos')).to.eql([]);
    expect((await bob.get('/todos/same')).status).to.equal(404);
    expect((await bob.patch('/todos/same', { done: true })).status).to.equal(404);
    await bob.save('same');
    await bob.ok('DELETE', '/todos/same');
    expect(await alice.ok('GET', '/todos/same')).to.include({ description: 'Private', version: 1 });
  });

  describe('that is invalid', () => {
    it('names each missing or empty field as "required"', async () => {
      for (const body of [{ id: '' }, { id: null, description: ' ', priority: '' }]) {
        const response = await api.alice.post('/todos', body);
        expect(response.status).to.equal(422);
        expect(response.body.fieldErrors).to.eql({ id: 'required', description: 'required', priority: 'required' });
      }
    });

    const INVALID_VALUES = {
      id: ['-a', 'a/b', 'a'.repeat(129), 7],
      description: [7, '\ud800'],
      priority: ['urgent', 1],
      dueDate: ['2027-02-30', '27.01.2027', '2027-01-27T25:00:00', 5],
      remindAt: ['2027-01-27T09:30:00', '2027-01-27'],
      notes: ['n'.repeat(16_385), {}],
      category: ['c'.repeat(101)],
      done: ['yes'],
    };
    for (const [field, values] of Object.entries(INVALID_VALUES)) {
      it(`is refused for a bad ${field}, and changes nothing`, async () => {
        for (const value of values) {
          const response = await api.alice.post('/todos', { ...MILK, [field]: value });
          expect(response.body.fieldErrors, JSON.stringify(value)).to.have.keys(field);
        }
        expect(await api.alice.ok('GET', '/todos')).to.eql([]);
      });
    }
  });

  describe('under concurrent writes', () => {
    it('refuses a stale If-Match on every kind of write', async () => {
      const { alice } = api;
      const staleHeaders = { 'if-match': (await alice.post('/todos', MILK)).headers.etag };
      const { headers } = await alice.patch('/todos/milk', { done: true }, staleHeaders);
      expect((await alice.get('/todos/milk')).headers.etag).to.equal(headers.etag);
      const responses = [
        await alice.post('/todos', MILK, staleHeaders),
        await alice.patch('/todos/milk', {}, staleHeaders),
        await alice.delete('/todos/milk', staleHeaders),
      ];
      expect(responses.map(({ status }) => status)).to.eql([412, 412, 412]);
      expect((await alice.delete('/todos/milk', { 'if-match': headers.etag })).status).to.equal(204);
    });

    it('does not repeat an ETag after it is deleted and made again', async () => {
      const staleHeaders = { 'if-match': (await api.alice.post('/todos', MILK)).headers.etag };
      await api.alice.delete('/todos/milk');
      await api.alice.post('/todos', MILK);
      expect((await api.alice.patch('/todos/milk', { done: true }, staleHeaders)).status).to.equal(412);
    });

    it('lets exactly one of several conditional writers win', async () => {
      const raceWrites = async (write) =>
        (await Promise.all([0, 1, 2, 3, 4].map(write))).map(({ status }) => status).sort();
      expect(await raceWrites(() => api.alice.post('/todos', MILK, { 'if-none-match': '*' }))).to.eql([
        204, 412, 412, 412, 412,
      ]);
      const currentHeaders = { 'if-match': (await api.alice.get('/todos/milk')).headers.etag };
      expect(await raceWrites((index) => api.alice.patch('/todos/milk', { notes: `${index}` }, currentHeaders))).to.eql(
        [200, 412, 412, 412, 412],
      );
    });

    it('keeps all patches of different fields', async () => {
      await api.alice.post('/todos', MILK);
      const patches = [{ notes: 'n' }, { category: 'c' }, { done: true }, { dueDate: '2027-01-27' }];
      await Promise.all(patches.map((patch) => api.alice.ok('PATCH', '/todos/milk', patch)));
      expect(await api.alice.ok('GET', '/todos/milk')).to.include(Object.assign({ version: 5 }, ...patches));
    });
  });
});
