import type * as aws from '@pulumi/aws';
// The rest of awsx takes a fifth of a second to load, and its other components need a provider plugin.
import { Metric, type MetricArgs } from '@pulumi/awsx/classic/cloudwatch/index.js';
import type * as pulumi from '@pulumi/pulumi';
import { REPLAYER_ALARM_MESSAGES } from '@todo-stack/shared-types';
import { THROTTLED_REQUEST_PATTERN } from '../api/stage.ts';
import type { WorkQueue } from '../background/queue.ts';
import type { StreamReader } from '../background/stream.ts';
import type { TodoFunction } from '../common/function.ts';
import type { Scope } from '../common/scope.ts';
import { createLogMetric } from './log-metrics.ts';

export interface MonitoredResources {
  region: pulumi.Output<string>;
  stage: aws.apigatewayv2.Stage;
  accessLogGroup: aws.cloudwatch.LogGroup;
  liveStage: aws.apigatewayv2.Stage | undefined;
  functions: TodoFunction[];
  readers: StreamReader[];
  queues: WorkQueue[];
  replayer: TodoFunction;
}

/** One dashboard graph, and optionally an alarm for each of its metrics. */
export interface Signal {
  /** The suffix of the alarms' names, and the heading of their section in the runbook. */
  name: string;
  title: string;
  metrics: Record<string, Metric>;
  /** The alarm fires when a metric reaches `threshold` in `periods` consecutive five-minute periods. */
  alarm?: { threshold: number; periods: number };
}

const ANY_OCCURRENCE = { threshold: 1, periods: 1 };

/** What the Node runtime logs for a handler that throws, and Lambda for a crash, a lack of memory or a timeout. */
const FUNCTION_ERROR_PATTERN = '?"Invoke Error" ?"Status: error" ?"Status: timeout" ?"Task timed out"';

export function createSignals(scope: Scope, resources: MonitoredResources): Signal[] {
  const { stage, accessLogGroup, liveStage, functions, readers, queues, replayer } = resources;
  const countLogLines = (
    name: string,
    label: string,
    pattern: string,
    logGroups: Record<string, aws.cloudwatch.LogGroup>,
  ): Record<string, Metric> => ({
    [label]: createLogMetric(scope, { name, label, stackId: stage.apiId, pattern, logGroups }),
  });
  const countReplayerLines = (name: keyof typeof REPLAYER_ALARM_MESSAGES): Record<string, Metric> =>
    countLogLines(name, replayer.name, `{ $.message = "${REPLAYER_ALARM_MESSAGES[name]}" }`, {
      [replayer.name]: replayer.logGroup,
    });
  const functionLogGroups = Object.fromEntries(functions.map(({ name, logGroup }) => [name, logGroup]));
  const apiDimensions = { http: { ApiId: stage.apiId, Stage: stage.name } };
  const liveDimensions: DimensionsByLabel = liveStage
    ? { live: { ApiId: liveStage.apiId, Stage: liveStage.name } }
    : {};
  const getFunctionDimensions = (targets: TodoFunction[]): DimensionsByLabel =>
    Object.fromEntries(targets.map(({ name, lambda }) => [name, { FunctionName: lambda.name }]));
  const queueDimensions = Object.fromEntries(queues.map(({ name, queue }) => [name, { QueueName: queue.name }]));
  const readerDimensions = getFunctionDimensions(readers.map(({ reader }) => reader));
  const sum = { statistic: 'Sum' } as const;
  const maximum = { statistic: 'Maximum' } as const;

  const signals: Signal[] = [
    { name: 'requests', title: 'Requests', metrics: createMetrics('ApiGateway', 'Count', sum, apiDimensions) },
    { name: '4xx', title: 'Refused requests', metrics: createMetrics('ApiGateway', '4xx', sum, apiDimensions) },
    {
      name: '5xx',
      title: 'Failed requests',
      metrics: createMetrics('ApiGateway', '5xx', sum, apiDimensions),
      alarm: { threshold: 5, periods: 1 },
    },
    {
      name: 'latency',
      title: 'Latency, p95 (ms)',
      metrics: createMetrics('ApiGateway', 'Latency', { extendedStatistic: 95 }, apiDimensions),
      alarm: { threshold: 2000, periods: 3 },
    },
    {
      name: 'sockets',
      title: 'Sockets opened',
      metrics: createMetrics('ApiGateway', 'ConnectCount', sum, liveDimensions),
    },
    {
      name: 'socket-errors',
      title: 'Failed sockets',
      metrics: createMetrics('ApiGateway', 'ExecutionError', sum, liveDimensions),
      alarm: { threshold: 5, periods: 1 },
    },
    {
      name: 'errors',
      title: 'Function errors',
      metrics: countLogLines('errors', 'functions', FUNCTION_ERROR_PATTERN, functionLogGroups),
      alarm: ANY_OCCURRENCE,
    },
    {
      name: 'throttles',
      title: 'Function throttles',
      // A throttled function logs nothing. All functions share the account's concurrency, and the sweeper needs some of
      // it every minute.
      metrics: {
        ...countLogLines('throttles', 'http', THROTTLED_REQUEST_PATTERN, { http: accessLogGroup }),
        ...createMetrics(
          'Lambda',
          'Throttles',
          sum,
          getFunctionDimensions(functions.filter(({ name }) => name === 'sweeper')),
        ),
      },
      alarm: ANY_OCCURRENCE,
    },
    {
      name: 'stream-age',
      title: 'Stream age (ms)',
      metrics: createMetrics('Lambda', 'IteratorAge', maximum, readerDimensions),
      alarm: { threshold: 300_000, periods: 1 },
    },
    {
      name: 'destination-failures',
      title: 'Failed writes of a stream batch',
      metrics: createMetrics('Lambda', 'DestinationDeliveryFailures', sum, readerDimensions),
      alarm: ANY_OCCURRENCE,
    },
    {
      name: 'set-aside',
      title: 'Work that was set aside',
      metrics: countReplayerLines('set-aside'),
      alarm: ANY_OCCURRENCE,
    },
    {
      name: 'failed-work',
      title: 'Work that still fails',
      metrics: countReplayerLines('failed-work'),
      alarm: ANY_OCCURRENCE,
    },
    {
      name: 'queue-age',
      title: 'Queue age (s)',
      metrics: createMetrics('SQS', 'ApproximateAgeOfOldestMessage', maximum, queueDimensions),
      alarm: { threshold: 900, periods: 1 },
    },
  ];
  return signals.filter((signal) => Object.keys(signal.metrics).length > 0);
}

/** Each metric's CloudWatch dimensions, keyed by the metric's label. */
type DimensionsByLabel = Record<string, Record<string, pulumi.Input<string>>>;

function createMetrics(
  service: string,
  name: string,
  statistic: Partial<MetricArgs>,
  dimensionsByLabel: DimensionsByLabel,
): Record<string, Metric> {
  return Object.fromEntries(
    Object.entries(dimensionsByLabel).map(([label, dimensions]) => [
      label,
      new Metric({ namespace: `AWS/${service}`, name, dimensions, label, period: 300, ...statistic }),
    ]),
  );
}
