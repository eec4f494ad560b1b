import { expect } from 'chai';
import { useStack } from '../support/stack.ts';

describe('a request with unknown or invalid fields', () => {
  const stack = useStack({ background: false });
  const getIgnoredHeader = async (response) => (await response).headers['x-ignored'];

  it('still works, and is told which parameters and fields were ignored', async () => {
    const user = await stack.user();
    const todo = { id: 'a', description: 'Milk', priority: 'low', dueDate: '2131-01-31' };
    const saved = await user.post('/todos', { ...todo, due_date: 'x', repeat: { rule: 'FREQ=DAILY', every: 2 } });
    expect([saved.status, saved.headers['x-ignored']]).to.eql([204, 'due_date, repeat.every']);
    const listed = await user.get('/todos?catgory=x&dueAfter=2200-01-01&done=false');
    expect([listed.body.length, listed.headers['x-ignored']]).to.eql([1, 'catgory, dueAfter']);
    const commands = [{ id: 'c', type: 'edit', todoId: 'a', set: { note: 'x' } }];
    expect(await getIgnoredHeader(user.post('/commands', { commands, sync: 1 }))).to.equal(
      'sync, commands[0].set.note',
    );
    expect(await getIgnoredHeader(user.get('/me?list=x'))).to.equal('list');
    expect(await getIgnoredHeader(user.post('/todos?list=', { ...todo, notes: '', tags: ['a'] }))).to.equal(undefined);
  });

  it('gets those names back as harmless text, and not all of a thousand', async () => {
    const user = await stack.user();
    const unknownFields = Object.fromEntries(Array.from({ length: 1000 }, (_, index) => [`${index}x`.repeat(30), 1]));
    const header = await getIgnoredHeader(user.patch('/me', { 'a\r\nb: é,\ud800': 1, ...unknownFields }));
    expect(header.split(', ')).to.have.length(20).and.include('a%0D%0Ab%3A%20%C3%A9%2C%EF%BF%BD');
    expect(header).to.have.length.below(1300);
  });

  it('is told the path of each error within a field, and the field as before', async () => {
    const user = await stack.user();
    const { body } = await user.patch('/me', {
      filters: [{ q: 'p1' }, { name: 'Fine', q: 'p1' }, { name: 7, q: 'p2' }],
    });
    expect(body.fieldErrors).to.have.keys('filters[0].name', 'filters[2].name');
    expect(body.detail).to.equal('filters[0].name: must each have a name and a q; filters[2].name: must be a string');
    const { fieldErrors } = (await user.patch('/todos/a', { tags: Array(5000).fill(1) })).body;
    expect(Object.keys(fieldErrors)).to.have.length(50).and.include.members(['tags[0]', 'tags[49]']);
  });
});
