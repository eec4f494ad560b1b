import { expect } from 'chai';
import { createSharedList, createTestUser } from '../support/lists.ts';
import { useStack } from '../support/stack.ts';
import { waitUntil } from '../support/wait.ts';

describe("a change of the user's time zone", () => {
  const stack = useStack();

  it('is followed by the personal series that were in the old zone, and by no other', async () => {
    const user = await createTestUser(stack);
    const list = await createSharedList(user);
    await user.ok('PATCH', '/me', { timeZone: 'Asia/Tokyo' });
    const series = { dueDate: '2031-01-09', repeat: { rule: 'FREQ=DAILY' } };
    await user.save('a', { ...series, repeat: { ...series.repeat, timeZone: 'Europe/Paris' } });
    await user.save('b', series);
    await list.save(user, 'c', series);
    await user.ok('PATCH', '/todos/b', { dueDate: '2031-01-05' });
    await user.ok('PATCH', '/me', { timeZone: 'America/New_York' });
    const readZones = async (path) => (await user.all(path)).map(({ repeat }) => repeat.timeZone);
    await waitUntil(async () => expect(await readZones('/todos')).to.eql(['Europe/Paris', 'America/New_York']));
    expect(await user.ok('GET', '/todos/b')).to.include({ dueDate: '2031-01-05', movedFrom: '2031-01-09' });
    expect(await readZones(list.toListPath('/todos'))).to.eql(['Asia/Tokyo']);
  });
});
