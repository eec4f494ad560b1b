import { expect } from 'chai';
import { runProcess, startDev, toConfigFlags } from '../support/cli.ts';
import {
  buildAddCommand,
  buildCommand,
  submitAndGetOutcomes,
  submitAndGetTodo,
  submitCommands,
} from '../support/commands.ts';
import { createCaller, toBearerHeaders } from '../support/http.ts';
import { createSharedList } from '../support/lists.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { buildRecordCommand, fetchRecords } from '../support/records.ts';
import { HIGH_LIMITS } from '../support/stack.ts';
import { describeReleases } from './releases.ts';

const FLAGS = ['--no-client', ...toConfigFlags(HIGH_LIMITS)];
const PREFERENCES = {
  // Intl accepts this name, and Temporal does not.
  timeZone: 'PST',
  dateOrder: 'dmy',
  remindBefore: [10, 60],
  filters: [{ name: 'Urgent', q: 'p1' }],
};
const SERIES = { dueDate: '2031-03-03T09:00:00-08:00', repeat: { rule: 'FREQ=WEEKLY' }, remindBefore: [30] };

describeReleases(
  'the command ids, tombstones and preferences that were left by kill -9 of release',
  (release) => {
    const dataDirectory = createTemporaryDirectory();
    const commands = {
      addSeries: buildAddCommand(SERIES, { todoId: 'series' }),
      complete: buildCommand('complete', { todoId: 'series' }),
      addDeleted: buildAddCommand({ description: 'Deleted', notes: 'Kept for the undo' }, { todoId: 'deleted' }),
      delete: buildCommand('delete', { todoId: 'deleted' }),
      addMoved: buildAddCommand({ description: 'Moved' }, { todoId: 'moved' }),
      addText: buildCommand('add', { todoId: 'text', text: 'Dentist 2031-05-01 3pm @health' }),
    };
    const stored = {};
    let dev = { stop: () => {} };
    let token = '';
    const getUser = () => createCaller(dev.outputs.apiUrl, toBearerHeaders(token));

    before(async () => {
      token = (await runProcess([...release.command, 'token', 'alice', '--data', dataDirectory])).stdout.trim();
      dev = await startDev(dataDirectory, FLAGS, { command: release.command, cwd: release.root });
      const user = getUser();
      await user.ok('PATCH', '/me', PREFERENCES);
      stored.list = await createSharedList(user);
      commands.move = buildCommand('move', { todoId: 'moved', to: stored.list.id });
      stored.results = await submitCommands(user, ...Object.values(commands));
      expect(stored.results.map(({ outcome }) => outcome)).to.eql(Object.keys(commands).map(() => 'applied'));
      await user.save('parent');
      await user.save('subtask', { parentId: 'parent' });
      stored.todos = await user.all('/todos');
      await dev.stop('SIGKILL');
      dev = await startDev(dataDirectory, FLAGS);
    });
    after(() => dev.stop());

    it('keep the preferences', async () => {
      expect(await getUser().ok('GET', '/me')).to.deep.include(PREFERENCES);
    });

    it('give each saved search as a record, which a command can edit', async () => {
      const [filter] = await fetchRecords(getUser(), 'filter');
      expect(filter).to.include(PREFERENCES.filters[0]);
      await submitCommands(getUser(), buildRecordCommand('filter', 'edit', { recordId: filter.id, set: { q: 'p2' } }));
      expect(await fetchRecords(getUser(), 'filter')).to.eql([{ ...filter, q: 'p2' }]);
    });

    it('keep each command idempotent', async () => {
      for (const storedCommand of Object.values(commands))
        expect(await submitAndGetOutcomes(getUser(), storedCommand), storedCommand.type).to.eql(['applied']);
      expect(await getUser().all('/todos')).to.eql(stored.todos);
      expect(await getUser().all(stored.list.toListPath('/todos'))).to.have.length(1);
    });

    it('undo a completion, and continue the series across a daylight saving time change', async () => {
      const reopened = await submitAndGetTodo(
        getUser(),
        buildCommand('reopen', { todoId: 'series', dueDate: SERIES.dueDate }),
      );
      expect(reopened).to.deep.include({ dueDate: SERIES.dueDate, remindBefore: [30] });
      const completed = await submitAndGetTodo(getUser(), buildCommand('complete', { todoId: 'series' }));
      expect(completed.dueDate).to.equal('2031-03-10T09:00:00-07:00');
    });

    it('complete a subtask with its parent', async () => {
      await getUser().ok('PATCH', '/todos/parent', { done: true });
      expect(await getUser().ok('GET', '/todos/subtask')).to.include({ done: true });
    });

    it('undo a deletion', async () => {
      const { createdAt } = stored.results[Object.keys(commands).indexOf('addDeleted')].todo;
      const restored = await submitAndGetTodo(
        getUser(),
        buildAddCommand({ description: 'Deleted' }, { todoId: 'deleted' }),
      );
      expect(restored).to.include({ id: 'deleted', createdAt });
    });

    it('redirect a command to the list that its todo was moved to', async () => {
      const edited = await submitAndGetTodo(
        getUser(),
        buildCommand('edit', { todoId: 'moved', set: { notes: 'Found' } }),
      );
      expect(edited).to.include({ listId: stored.list.id, notes: 'Found' });
    });
  },
  3,
);
