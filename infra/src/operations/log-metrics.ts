import * as aws from '@pulumi/aws';
import { Metric } from '@pulumi/awsx/classic/cloudwatch/index.js';
import * as pulumi from '@pulumi/pulumi';
import type { Scope } from '../common/scope.ts';

// CloudWatch bills an alarm for each metric that it reads, and Lambda's metrics are either for one function or for the
// whole region. A metric that counts log lines can cover all functions of one stack. It is billed only for the hours
// in which it has a value, and its filters are free.

export interface LogMetricArgs {
  name: string;
  /** The label of the metric on the dashboard. */
  label: string;
  /** Unique to the stack, since a filter for plain text cannot set dimensions. */
  stackId: pulumi.Input<string>;
  pattern: string;
  /** By the name of their function or API. */
  logGroups: Record<string, aws.cloudwatch.LogGroup>;
}

/** Creates a metric that counts the lines of `logGroups` that match `pattern`. */
export function createLogMetric(scope: Scope, { name, label, stackId, pattern, logGroups }: LogMetricArgs): Metric {
  const namespace = pulumi.interpolate`todo-stack/${stackId}`;
  for (const [source, logGroup] of Object.entries(logGroups)) {
    new aws.cloudwatch.LogMetricFilter(
      scope.name(`${source}-${name}`),
      { logGroupName: logGroup.name, pattern, metricTransformation: { namespace, name, value: '1' } },
      scope.options,
    );
  }
  return new Metric({ namespace, name, label, period: 300, statistic: 'Sum' });
}
