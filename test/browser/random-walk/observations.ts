import { expect } from 'chai';

// What a user sees of a todo, read independently from the screen, from a message and from the server. Each title starts
// with a unique key such as "T3".

const RELATIVE_DAYS = { '-1': 'Yesterday', 0: 'Today', 1: 'Tomorrow' };

export const getTitleKey = (title) => title.split(' ')[0];

/** Runs in the page, and collects the text of every toast in `window.messages`. */
export function recordMessages() {
  window.messages = [];
  addEventListener('ionToastWillPresent', ({ target }) => window.messages.push(target.message), true);
}

/** Returns the visible rows by their title's key. A row under the heading Today omits that day. */
export async function readScreen(page) {
  const rows = await page.locator('li[aria-level]').evaluateAll((elements) =>
    elements.map((row) => ({
      title: row.querySelector('.description').textContent,
      done: row.querySelector('[role="checkbox"]').ariaChecked === 'true',
      isHigh: row.querySelector('app-todo-row').classList.contains('high'),
      day:
        row
          .querySelector('.due')
          ?.textContent.replace(/Due|Repeats/g, '')
          .trim()
          .replace('Today', '') ?? '',
    })),
  );
  return Object.fromEntries(rows.map((row) => [getTitleKey(row.title), row]));
}

/** Returns the server's `todos` in the form of `readScreen`. */
export function toScreen(todos, timeZone) {
  const today = Temporal.Now.plainDateISO(timeZone);
  function formatDay(dueDate) {
    const date = Temporal.PlainDate.from(dueDate);
    const offset = today.until(date).days;
    const calendarFormat = { month: 'short', day: 'numeric', year: date.year === today.year ? undefined : 'numeric' };
    return (
      RELATIVE_DAYS[offset] ??
      date.toLocaleString('en-US', offset > 0 && offset < 7 ? { weekday: 'long' } : calendarFormat)
    );
  }
  const toRow = ({ description: title, done, priority, dueDate }) => ({
    title,
    done,
    isHigh: priority === 'high',
    day: dueDate ? formatDay(dueDate).replace('Today', '') : '',
  });
  return Object.fromEntries(todos.map((todo) => [getTitleKey(todo.description), toRow(todo)]));
}

/** For each form of message, the fields that it claims for the todo in its first group. Null claims that it is gone. */
const CLAIMS = [
  [/^Completed “(.+?)”.*?\. Next: (\w+(?: \d+(?:, \d+)?)?)/, (day) => ({ done: false, day })],
  [/^Completed “(.+?)”/, () => ({ done: true })],
  [/^Reopened “(.+?)”/, () => ({ done: false })],
  [/^Deleted “(.+?)”/, () => null],
  [/^“(.+?)” is removed again/, () => null],
  [/^Moved “(.+?)” to (\w+(?: \d+(?:, \d+)?)?)/, (day) => ({ day })],
  [/^Gave “(.+?)” (\w+) priority/, (priority) => ({ isHigh: priority === 'high' })],
  [/^Renamed “(.+?)” to “(.+?)”/, (title) => ({ title })],
  [/^(?:Added|Changed the notes of) “(.+?)”/, () => ({})],
  [/^Nothing changed: “(.+?)” was already gone/, () => null],
  [/^Nothing changed: “(.+?)” was already done/, () => ({})],
];

/** Asserts that what `message` says of one todo is true of `rows`. Returns false if it makes no such claim. */
export function expectMessageToHold(message, rows) {
  const [pattern, buildClaim] = CLAIMS.find(([candidate]) => candidate.test(message)) ?? [];
  if (!pattern) return false;
  const [, title, value = ''] = pattern.exec(message);
  const [row, claim] = [rows[getTitleKey(title)], buildClaim(value.replace(/^Today$/, ''))];
  if (claim === null) expect(row, message).to.equal(undefined);
  else expect({ exists: row !== undefined, ...row }, message).to.include({ exists: true, ...claim });
  return true;
}
