import { EXPORT_FORMATS, IMPORT_LIMITS } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { splitIntoChunks } from '../../handlers/src/platform/collections.ts';
import { getNextLink } from '../support/http.ts';
import { createTestUser } from '../support/lists.ts';
import { useStack } from '../support/stack.ts';
import { readPartition } from '../support/tables.ts';

describe('a large export', () => {
  const stack = useStack({ background: false });

  /** Stores copies of a todo directly, since a request for each would take minutes. */
  async function createUserWithTodos(todoCount, fields) {
    const user = await createTestUser(stack);
    stack.background.isOn = false;
    await user.save('t0', fields);
    const item = (await readPartition(stack, `USER#${user.id}`)).find(({ type }) => type.S === 'todo');
    const requests = Array.from({ length: todoCount }, (_, index) => ({
      PutRequest: { Item: { ...item, sk: { S: `TODO#t${index}` }, id: { S: `t${index}` } } },
    }));
    for (const batch of splitIntoChunks(requests, 25)) {
      await stack.cloud.engine.call('BatchWriteItem', { RequestItems: { [stack.outputs.tableName]: batch } });
    }
    return user;
  }

  /** Previews the import of each file of an export, and returns the number of todos in each. */
  async function countImportedTodos(user, format, headers) {
    const [importer, counts] = [await stack.user(), []];
    for (let url = `/export?format=${format}`; url;) {
      const file = await user.get(url, headers);
      const preview = await importer.ok('POST', '/imports?dryRun=true', file.bytes);
      expect(preview).to.include({ problemCount: 0 });
      counts.push(preview.total);
      url = getNextLink(file);
    }
    return counts;
  }

  it('comes in files that each import, in every format, also when it is compressed', async () => {
    const user = await createUserWithTodos(90, { notes: '予'.repeat(16_384), dueDate: '2031-01-01' });
    for (const format of EXPORT_FORMATS) {
      for (const headers of [{}, { 'accept-encoding': 'gzip' }]) {
        const counts = await countImportedTodos(user, format, headers);
        expect(counts, format).to.have.length.above(1);
        expect(counts.reduce((sum, count) => sum + count)).to.equal(90);
      }
    }
  });

  it('has no more rows in a file than an import takes', async () => {
    const user = await createUserWithTodos(IMPORT_LIMITS.rows + 1, {});
    expect(await countImportedTodos(user, 'csv', {})).to.eql([IMPORT_LIMITS.rows, 1]);
  });
});
