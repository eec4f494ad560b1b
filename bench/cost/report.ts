import { formatNumber, formatTable } from '../support/metrics.ts';
import { type Bill, sumLineItems } from './bill.ts';
import { REQUEST_KINDS, type RequestKind } from './daily-usage.ts';

/** The bills for the default configuration, and for `live: false`. */
export interface Bills {
  live: Bill;
  polling: Bill;
}

const COMPARED_USER_COUNT = 10_000;

function formatDollars(amount: number): string {
  return `$${formatNumber(amount, 2)}`;
}

const LABELS: Record<RequestKind, string> = {
  opening: 'Opening the app',
  poll: 'A poll that finds nothing',
  uncachedPoll: 'The same, past the caches',
  command: 'A change, with its events and its change notification',
  fetch: 'Fetching it',
  connect: 'A socket: its ticket, opening it, and finding it closed',
  preflight: 'A CORS preflight',
};

function formatUsageTable({ live: { usage, perKind }, polling }: Bills): string {
  return formatTable(
    [
      'what',
      'a day',
      'with `live: false`',
      'invocations',
      'calls to AWS',
      'read units',
      'write units',
      'for a million',
    ],
    REQUEST_KINDS.map((kind) => {
      const { invocations, calls, readUnits, writeUnits } = usage.each[kind];
      const counts = [
        usage.day[kind],
        polling.usage.day[kind],
        invocations,
        calls,
        readUnits,
        sumLineItems(writeUnits),
      ];
      return [LABELS[kind], ...counts.map(String), formatDollars(perKind[kind] ?? 0)];
    }),
  );
}

function getMonthlyLineItems({ monthly }: Bill, userCount: number): Record<string, number> {
  return monthly.find(({ users }) => users === userCount)?.lines ?? {};
}

/** Formats the tables of docs/cost.md. */
export function formatCostReport(bills: Bills): string {
  const { live, polling } = bills;
  const columns = [...live.monthly.map(({ lines }) => lines), getMonthlyLineItems(polling, COMPARED_USER_COUNT)];
  const columnNames = live.monthly.map(({ users }) => (users ? `${formatNumber(users)} users` : 'idle'));
  const perMonth = formatTable(
    ['a month', ...columnNames, `${formatNumber(COMPARED_USER_COUNT)} with \`live: false\``],
    [
      ...Object.keys(columns[0] ?? {}).map((line) => [
        line,
        ...columns.map((lines) => formatDollars(lines[line] ?? 0)),
      ]),
      ['**Total at list prices**', ...columns.map((lines) => formatDollars(sumLineItems(lines)))],
      ['**After the free allowances**', ...columns.map((lines) => formatDollars(sumLineItems(lines) - live.allowance))],
    ],
  );
  const perService = formatTable(
    ['service', "for a million users' days"],
    Object.entries(live.perService).map(([line, cost]) => [line, formatDollars(cost)]),
  );
  const ratio =
    sumLineItems(getMonthlyLineItems(live, COMPARED_USER_COUNT)) /
    sumLineItems(getMonthlyLineItems(polling, COMPARED_USER_COUNT));
  const extraIdleCost = sumLineItems(getMonthlyLineItems(live, 0)) - sumLineItems(getMonthlyLineItems(polling, 0));
  const extraAlarmCount = live.usage.alarms - polling.usage.alarms;
  const summary = `With sockets, ${formatNumber(COMPARED_USER_COUNT)} users cost ${formatNumber(ratio, 2)} of what they do with polls. Idle, they add ${formatDollars(extraIdleCost)}, for ${extraAlarmCount === 1 ? 'an alarm' : `${extraAlarmCount} alarms`}.`;
  return [formatUsageTable(bills), perMonth, summary, perService].join('\n\n');
}
