import { computeSum } from '../support/metrics.ts';
import type { UsageCounts } from '../support/usage-counts.ts';
import type { Usage } from './count.ts';
import { REQUEST_KINDS, type RequestKind } from './daily-usage.ts';

const MILLION = 1e6;
const GB = 2 ** 30;
const DAYS_PER_MONTH = 30;
const MINUTES_PER_MONTH = DAYS_PER_MONTH * 24 * 60;

/** Dollars in us-east-1, at each price's first tier and with no free tier. docs/cost.md gives the source. */
const PRICE = {
  gatewayRequest: 1 / MILLION,
  socketMessage: 1 / MILLION,
  socketMinute: 0.25 / MILLION,
  invocation: 0.2 / MILLION,
  gbSecond: 0.0000133334,
  readUnit: 0.125 / MILLION,
  writeUnit: 0.625 / MILLION,
  /** With point-in-time recovery. */
  tableGbMonth: 0.25 + 0.2,
  snsRequest: 0.5 / MILLION,
  sqsRequest: 0.4 / MILLION,
  s3List: 5 / MILLION,
  logGb: 0.5,
  logGbMonth: 0.03,
  transferGb: 0.09,
  alarm: 0.1,
  dashboard: 3,
};
/** What AWS gives each account in every month, for the services that an idle stack uses. */
const ALWAYS_FREE = { alarms: 10, dashboards: 3, sqsRequests: MILLION };
/** Cognito's Lite tier, for each monthly active user in a band. The first 10,000 are free. */
const COGNITO_PRICE_BANDS = [
  { from: 10_000, to: 100_000, price: 0.0055 },
  { from: 100_000, to: MILLION, price: 0.0046 },
];

/** Values that a local run cannot measure. */
const ASSUMPTIONS = {
  /** Billed time for each invocation, and again for each AWS call that the invocation makes. */
  stepSeconds: 0.01,
  /** Lambda's own START, END and REPORT lines. */
  platformLogBytes: 300,
  /** Five concurrent long polls of 20 seconds each. */
  pollsPerMinute: 15,
  /** The replayer waits a second for all dead-letter queues at once, and lists its bucket. */
  idleReplay: { intervalMinutes: 5, gbSeconds: 0.25 * 1.1 },
};

const USER_COUNTS = [0, 100, 10_000, MILLION];

type LineItems = Record<string, number>;

export interface Bill {
  usage: Usage;
  /** The cost of a million requests of each kind. */
  perKind: LineItems;
  /** The cost of the counted traffic of a million user-days, by service. */
  perService: LineItems;
  monthly: { users: number; lines: LineItems }[];
  /** What `ALWAYS_FREE` takes off each monthly total, if nothing else in the account uses it. */
  allowance: number;
}

export function sumLineItems(lines: LineItems): number {
  return computeSum(Object.values(lines));
}

function computeCosts(counts: UsageCounts, logDays: number): LineItems {
  const logGb = (counts.logBytes + counts.invocations * ASSUMPTIONS.platformLogBytes) / GB;
  const { PROFILE: meterUnits = 0, ...otherUnits } = counts.writeUnits;
  return {
    'API Gateway': counts.requests * PRICE.gatewayRequest + counts.notifications * PRICE.socketMessage,
    'Lambda invocations': counts.invocations * PRICE.invocation,
    'Lambda time': (counts.megabyteSteps / 1024) * ASSUMPTIONS.stepSeconds * PRICE.gbSecond,
    'DynamoDB reads': counts.readUnits * PRICE.readUnit,
    'DynamoDB writes: meters': meterUnits * PRICE.writeUnit,
    'DynamoDB writes: the rest': sumLineItems(otherUnits) * PRICE.writeUnit,
    SNS: counts.publishes * PRICE.snsRequest,
    // Each message is sent, and each batch received and deleted.
    SQS: (counts.queueMessages + 2 * counts.queueBatches) * PRICE.sqsRequest,
    Logs: logGb * (PRICE.logGb + (PRICE.logGbMonth * logDays) / 30),
    'Data out': (counts.answerBytes / GB) * PRICE.transferGb,
  };
}

export function computeBill(usage: Usage): Bill {
  const { day, traffic, logDays } = usage;
  const historyCost = (traffic.historyBytes / GB) * PRICE.tableGbMonth * (usage.historyDays / 30);
  const socketCost = day.socketMinutes * PRICE.socketMinute + day.keepAlives * PRICE.socketMessage;
  const computeUnitCost = (kind: RequestKind): number => sumLineItems(computeCosts(usage.each[kind], logDays));
  const idlePollCount = usage.polledQueues * ASSUMPTIONS.pollsPerMinute * MINUTES_PER_MONTH;
  const idleReplayCost =
    PRICE.invocation +
    ASSUMPTIONS.idleReplay.gbSeconds * PRICE.gbSecond +
    usage.polledQueues * PRICE.sqsRequest +
    PRICE.s3List;

  const computeMonthlyCosts = (users: number): LineItems => {
    const userDays = users * DAYS_PER_MONTH;
    const computeTotalCost = (...kinds: RequestKind[]): number =>
      userDays * computeSum(kinds.map((kind) => day[kind] * computeUnitCost(kind)));
    return {
      'Polls that find nothing': computeTotalCost('poll', 'uncachedPoll'),
      'Opening sockets': computeTotalCost('connect'),
      'Holding them': userDays * socketCost,
      Preflights: computeTotalCost('preflight'),
      'Changes, and fetching them': computeTotalCost('command', 'fetch'),
      'Opening the app': computeTotalCost('opening'),
      'Stored history': userDays * historyCost,
      'Stored todos': ((users * usage.todoBytes) / GB) * PRICE.tableGbMonth,
      Cognito: computeSum(
        COGNITO_PRICE_BANDS.map(({ from, to, price }) => Math.max(0, Math.min(users, to) - from) * price),
      ),
      'Polling idle queues': idlePollCount * PRICE.sqsRequest,
      Sweeper: MINUTES_PER_MONTH * sumLineItems(computeCosts(usage.sweep, logDays)),
      Replayer: (MINUTES_PER_MONTH / ASSUMPTIONS.idleReplay.intervalMinutes) * idleReplayCost,
      'Alarms and dashboard': usage.alarms * PRICE.alarm + usage.dashboards * PRICE.dashboard,
    };
  };
  return {
    usage,
    allowance:
      Math.min(usage.alarms, ALWAYS_FREE.alarms) * PRICE.alarm +
      Math.min(usage.dashboards, ALWAYS_FREE.dashboards) * PRICE.dashboard +
      Math.min(idlePollCount, ALWAYS_FREE.sqsRequests) * PRICE.sqsRequest,
    perKind: Object.fromEntries(REQUEST_KINDS.map((kind) => [kind, MILLION * computeUnitCost(kind)])),
    perService: Object.fromEntries(
      Object.entries(computeCosts(traffic, logDays)).map(([line, cost]) => [line, cost * MILLION]),
    ),
    monthly: USER_COUNTS.map((users) => ({ users, lines: computeMonthlyCosts(users) })),
  };
}
