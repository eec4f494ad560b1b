import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { loadRecordedStack } from './stacks.ts';

/** Lines as Lambda and its Node runtime write them, by whether Lambda counts them as a function error. */
const LOG_LINES = [
  ['2027-01-01T00:00:00.000Z\tid\tERROR\tInvoke Error \t{"errorType":"Error"}', true],
  ['INIT_REPORT Init Duration: 150.79 ms\tPhase: init\tStatus: error\tError Type: Runtime.ImportModuleError', true],
  ['REPORT RequestId: id\tDuration: 1164.71 ms\tStatus: error\tError Type: Runtime.OutOfMemory', true],
  ['REPORT RequestId: id\tDuration: 10000.00 ms\tStatus: timeout', true],
  ['REPORT RequestId: id\tDuration: 11.71 ms\tMax Memory Used: 90 MB', false],
  ['{"level":"error","message":"message failed","error":"Error: Broken"}', false],
];

describe('monitoring', () => {
  let [dev, prod, everything, alarms, filters] = [];
  before(async () => {
    [dev, prod, everything] = await Promise.all(['dev', 'prod', 'everything'].map((name) => loadRecordedStack(name)));
    alarms = everything.getStates('cloudwatch/metricAlarm');
    filters = everything.getStates('cloudwatch/logMetricFilter');
  });
  const getAlarmTargets = (metric) =>
    alarms.filter(({ metricName }) => metricName === metric).map(({ dimensions }) => Object.values(dimensions)[0]);
  const getFilters = (name) => filters.filter(({ metricTransformation }) => metricTransformation.name === name);

  it("counts the errors of every function in one alarm, from the function's log", () => {
    const logGroups = everything.getStates('lambda/function').map(({ loggingConfig }) => loggingConfig.logGroup);
    expect(getFilters('errors').map(({ logGroupName }) => logGroupName)).to.have.members(logGroups);
    const terms = getFilters('errors')[0].pattern.match(/(?<=\?")[^"]+/g);
    for (const [line, isError] of LOG_LINES)
      expect(
        terms.some((term) => line.includes(term)),
        line,
      ).to.equal(isError);
  });

  it('alarms on every queue and stream reader, and on each metric that counts log lines', () => {
    const queues = everything.getStates('sqs/queue').filter(({ redrivePolicy }) => redrivePolicy);
    expect(getAlarmTargets('ApproximateAgeOfOldestMessage')).to.have.members(queues.map(({ name }) => name));
    expect(['5xx', 'Latency', 'Throttles', 'IteratorAge'].map((metric) => getAlarmTargets(metric).length)).to.eql([
      1, 1, 1, 2,
    ]);
    expect(getAlarmTargets('DestinationDeliveryFailures')).to.have.members(getAlarmTargets('IteratorAge'));
    expect(['throttles', 'set-aside', 'failed-work'].map((name) => getFilters(name).length)).to.eql([1, 1, 1]);
    for (const {
      metricTransformation: { namespace, name },
    } of filters)
      expect(alarms).to.containSubset([{ namespace, metricName: name, threshold: 1 }]);
    const { format } = everything.find('apigatewayv2/stage', 'name', 'v1').state.accessLogSettings;
    expect(JSON.parse(format)).to.include.keys(getFilters('throttles')[0].pattern.match(/(?<=\$\.)\w+/g));
  });

  it("reads no metric that another stack's resources write to", () => {
    const apiIds = everything.getStates('apigatewayv2/api').map(({ id }) => `todo-stack/${id}`);
    for (const { name, namespace, dimensions = {} } of alarms)
      expect(Object.keys(dimensions).length > 0 || apiIds.includes(namespace), name).to.equal(true);
  });

  it('tells alarmEmail, and has a runbook entry for each alarm', () => {
    const { topic } = everything.find('sns/topicSubscription', 'endpoint', 'ops@example.com').state;
    const runbook = readFileSync('docs/runbook.md', 'utf8');
    for (const { alarmActions, alarmDescription, statistic, extendedStatistic } of alarms) {
      expect(alarmActions).to.eql([topic]);
      expect([statistic, extendedStatistic].filter(Boolean)).to.have.length(1);
      expect(runbook).to.include(`### ${/See "(.*)"/.exec(alarmDescription)[1]}\n`);
    }
    const { widgets } = JSON.parse(everything.getStates('cloudwatch/dashboard')[0].dashboardBody);
    expect([...new Set(widgets.map(({ properties }) => properties.region))]).to.eql(['ap-southeast-2']);
  });

  it('has the 17 alarms that docs/cost.md prices, and a dashboard within the free 50 metrics', () => {
    expect([dev, prod].map((stack) => stack.all('cloudwatch/metricAlarm').length)).to.eql([0, 17]);
    const { widgets } = JSON.parse(prod.getStates('cloudwatch/dashboard')[0].dashboardBody);
    expect(widgets.flatMap(({ properties }) => properties.metrics)).to.have.length.within(17, 50);
  });
});
