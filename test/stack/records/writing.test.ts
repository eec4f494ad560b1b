import { expect } from 'chai';
import { buildAddCommand, buildCommand, submitAndGetOutcomes, submitCommands } from '../../support/commands.ts';
import { blockCallsUntilCount, dropNextResponse, matchWrite } from '../../support/faults.ts';
import { createKeyCaller, createSharedList, createTestUser } from '../../support/lists.ts';
import { buildAddCategory, buildAddFilter, buildRecordCommand, fetchRecords } from '../../support/records.ts';
import { useStack } from '../../support/stack.ts';
import { editItem } from '../../support/tables.ts';

const buildEdit = (recordId, set, seen) => buildRecordCommand('category', 'edit', { recordId, set, seen });
const buildDelete = (recordId, seen) => buildRecordCommand('category', 'delete', { recordId, seen });

describe('commands for records', () => {
  const stack = useStack({ background: false });
  let user = {};
  beforeEach(async () => {
    user = await createTestUser(stack);
  });
  const fetchNames = async (kind = 'category') => (await fetchRecords(user, kind)).map(({ name }) => name);

  it('add, edit and delete in order, and return the record', async () => {
    const add = buildRecordCommand('category', 'add', { record: { name: 'Work', color: 'red', position: 'a0' } });
    const results = await submitCommands(
      user,
      add,
      buildEdit(add.id, { name: 'Job', color: null }),
      buildDelete(add.id),
    );
    expect(results.map(({ outcome, record }) => [outcome, record])).to.eql([
      ['applied', { kind: 'category', id: add.id, name: 'Work', color: 'red', position: 'a0' }],
      ['applied', { kind: 'category', id: add.id, name: 'Job', position: 'a0' }],
      ['applied', undefined],
    ]);
    expect(await submitAndGetOutcomes(user, buildDelete(add.id), buildEdit(add.id, { name: 'X' }))).to.eql([
      'moot',
      'not_found',
    ]);
  });

  it('keep names unique, whatever their case and accents', async () => {
    await submitCommands(user, buildAddCategory('a', { record: { name: 'Café' } }), buildAddCategory('Work'));
    const [duplicate, rename, respelling] = await submitCommands(
      user,
      buildAddCategory('CAFE'),
      buildEdit('Work', { name: 'cafe' }),
      buildEdit('Work', { name: 'WORK' }),
    );
    expect(duplicate).to.deep.include({ outcome: 'moot', record: { kind: 'category', id: 'a', name: 'Café' } });
    expect([rename.problem.reason, respelling.outcome]).to.eql(['name_taken', 'applied']);
  });

  it('check `seen`, and follow `needs` between todos and records', async () => {
    await submitCommands(user, buildAddCategory('Work'), buildEdit('Work', { color: 'red' }));
    const stale = buildEdit('Work', { color: 'blue' }, { color: null });
    const failedTodo = buildCommand('edit', { set: { notes: 'x' } });
    const outcomes = await submitAndGetOutcomes(
      user,
      stale,
      buildAddCommand({}, { needs: stale.id }),
      buildEdit('Work', { color: 'red' }, { color: null }),
      buildDelete('Work', { name: 'Job' }),
      failedTodo,
      buildAddCategory('Home', { needs: failedTodo.id }),
    );
    expect(outcomes).to.eql(['conflict', 'skipped', 'moot', 'conflict', 'not_found', 'skipped']);
  });

  it('take effect once, also after a lost response or an outcome without a write', async () => {
    const commands = [
      buildAddCategory('Work'),
      buildAddCategory('work'),
      buildDelete('Work'),
      buildAddCategory('Home'),
    ];
    const dropped = dropNextResponse(stack, matchWrite('RECORD#'));
    for (let attempt = 0; attempt < 2; attempt++)
      expect(await submitAndGetOutcomes(user, ...commands)).to.eql(['applied', 'moot', 'applied', 'applied']);
    await dropped;
    expect(await submitAndGetOutcomes(user, { ...commands[0], record: { name: 'Other' } })).to.eql(['conflict']);
    expect(await fetchNames()).to.eql(['Home']);
  });

  it('hold uniqueness and the limit under concurrent requests', async () => {
    async function submitConcurrently(...commands) {
      blockCallsUntilCount(stack, commands.length, matchWrite('PREFERENCES'));
      return (await Promise.all(commands.map((command) => submitAndGetOutcomes(user, command)))).flat().sort();
    }
    expect(await submitConcurrently(buildAddFilter('a'), buildAddFilter('A'), buildAddFilter('b'))).to.eql([
      'applied',
      'applied',
      'moot',
    ]);
    await user.ok('PATCH', '/me', {
      filters: Array.from({ length: 29 }, (_, index) => ({ name: `${index}`, q: 'p1' })),
    });
    expect(await submitConcurrently(buildAddFilter('x'), buildAddFilter('y'))).to.eql(['applied', 'limit_reached']);
  });

  it('allow 200 categories in a list', async () => {
    await submitCommands(user, buildAddCategory('first'));
    await editItem(stack, `USER#${user.id}`, 'RECORD#CATEGORIES', ({ categories }) => {
      for (let index = 0; index < 198; index++)
        categories.L.push({ M: { id: { S: `${index}` }, name: { S: `${index}` } } });
    });
    expect(await submitAndGetOutcomes(user, buildAddCategory('a'), buildAddCategory('b'))).to.eql([
      'applied',
      'limit_reached',
    ]);
  });

  it('refuse a malformed command or an unknown kind alone', async () => {
    const malformed = [
      ['kind', buildAddCommand({}, { kind: 'note' })],
      ['kind', buildRecordCommand('me', 'edit', { recordId: user.id, set: { name: 'X' } })],
      ['kind', buildRecordCommand('constructor', 'add', { record: {} })],
      ['type', buildRecordCommand('category', 'complete', { recordId: 'a' })],
      ['record', buildRecordCommand('category', 'add')],
      ['name', buildAddCategory('a', { record: { name: ' ' } })],
      ['name', buildAddCategory('a', { record: { name: 'Caf\ufffd' } })],
      ['color', buildAddCategory('a', { record: { name: 'A', color: 'url(x)' } })],
      ['name', buildEdit('a', { name: null })],
      ['list', buildAddCategory('a', { record: { name: 'A', listId: 'other' } })],
      ['list', buildAddFilter('a', 'p1', { list: 'other' })],
    ];
    const results = await submitCommands(user, ...malformed.map(([, command]) => command), buildAddCategory('Fine'));
    expect(results.map(({ problem }) => Object.keys(problem?.fieldErrors ?? {}).join())).to.eql([
      ...malformed.map(([field]) => field),
      '',
    ]);
    expect([await fetchNames('category,filter'), await user.all('/todos')]).to.eql([['Fine'], []]);
  });

  it('need the role of editor in the list, and a credential for all lists for a filter', async () => {
    const [list, viewer, stranger] = [
      await createSharedList(user),
      await createTestUser(stack),
      await createTestUser(stack),
    ];
    await list.addMember(viewer, 'viewer');
    const listKey = await createKeyCaller(stack, user, { list: list.id });
    const personalKey = await createKeyCaller(stack, user, { list: null });
    const outcomes = [];
    for (const caller of [viewer, stranger, personalKey, listKey])
      outcomes.push(await submitAndGetOutcomes(caller, buildAddCategory('a', { list: list.id }), buildAddFilter('a')));
    expect(outcomes).to.eql([
      ['missing_role', 'applied'],
      ['not_found', 'applied'],
      ['not_found', 'missing_scope'],
      ['applied', 'missing_scope'],
    ]);
  });

  it('show a key without todos:read no stored field', async () => {
    await submitCommands(user, buildAddCategory('a', { record: { name: 'Secret' } }));
    const key = await createKeyCaller(stack, user, { scopes: ['todos:write'] });
    const [edited, added] = await submitCommands(key, buildEdit('a', { color: 'red' }), buildAddCategory('b'));
    expect([edited.record, added.record.name]).to.eql([{ kind: 'category', id: 'a' }, 'b']);
  });

  it('let an empty personal category win over a shared list of its name in quick add', async () => {
    await createSharedList(user, 'Health');
    const [, { todo }] = await submitCommands(
      user,
      buildAddCategory('Fine'),
      buildCommand('add', { text: 'Run #health' }),
    );
    expect(todo).to.have.property('listId');
    await submitCommands(user, buildAddCategory('health'));
    const [{ todo: personalTodo }] = await submitCommands(user, buildCommand('add', { text: 'Run #health' }));
    expect(personalTodo).to.include({ category: 'health' }).and.not.have.property('listId');
  });

  it("share the filters with /me's, including those stored with no id or with one name", async () => {
    await user.ok('PATCH', '/me', { dateOrder: 'dmy' });
    await editItem(stack, `USER#${user.id}`, 'PREFERENCES', (item) => {
      item.filters = {
        L: ['Work', 'work', 'Work (2)'].map((name, index) => ({ M: { name: { S: name }, q: { S: `p${index + 1}` } } })),
      };
    });
    const [first, second, third] = await fetchRecords(user, 'filter');
    expect([first.name, second.name, third.name]).to.eql(['Work', 'work (3)', 'Work (2)']);
    await submitCommands(user, buildRecordCommand('filter', 'delete', { recordId: first.id }));
    expect(await fetchRecords(user, 'filter')).to.eql([second, third]);

    const { filters } = await user.ok('GET', '/me');
    expect(filters).to.eql([second, third].map(({ name, q }) => ({ name, q })));
    expect((await user.patch('/me', { filters: [...filters, { name: 'WÖRK (2)', q: 'p1' }] })).status).to.equal(422);
    await user.ok('PATCH', '/me', { filters: [{ name: third.name, q: 'due:today' }] });
    expect(await fetchRecords(user, 'filter')).to.eql([{ ...third, q: 'due:today' }]);
  });
});
