import { hash } from 'node:crypto';
import * as aws from '@pulumi/aws';
import { Dashboard, LineGraphMetricWidget } from '@pulumi/awsx/classic/cloudwatch/index.js';
import * as pulumi from '@pulumi/pulumi';
import type { Scope } from '../common/scope.ts';
import { getAdminAddresses } from '../settings/schema.ts';
import { createSignals, type MonitoredResources, type Signal } from './signals.ts';

export interface Monitoring {
  /** Undefined when the `alarmTopicArn` setting names an existing topic. */
  topic: aws.sns.Topic | undefined;
  topicArn: pulumi.Output<string>;
  dashboardUrl: pulumi.Output<string>;
}

/** Creates the alarms and the dashboard. */
export function createMonitoring(scope: Scope, resources: MonitoredResources): Monitoring {
  const { topic, topicArn } = resolveAlarmTopic(scope);
  const signals = createSignals(scope, resources);
  for (const signal of signals) createAlarms(scope, signal, topicArn);

  const stackName = pulumi.getStack().replace(/[^\w-]/g, '-');
  const dashboard = new Dashboard(
    scope.name('dashboard'),
    {
      // awsx disables Pulumi's random suffix, and dashboard names must be unique across all regions.
      name: pulumi.interpolate`${scope.name(stackName)}-${resources.stage.apiId}`,
      region: resources.region.apply(parseRegion),
      widgets: signals.map(
        ({ title, metrics }) => new LineGraphMetricWidget({ title, width: 12, metrics: Object.values(metrics) }),
      ),
    },
    scope.options,
  );
  return { topic, topicArn, dashboardUrl: dashboard.url };
}

function resolveAlarmTopic(scope: Scope): Omit<Monitoring, 'dashboardUrl'> {
  const { alarmEmail, alarmTopicArn } = scope.settings;
  // Not encrypted: alarms cannot publish to a topic that uses the aws/sns key, and they contain no user data.
  const topic = alarmTopicArn
    ? undefined
    : new aws.sns.Topic(scope.name('alarms'), { tags: scope.tags }, scope.options);
  const topicArn = topic?.arn ?? pulumi.output(alarmTopicArn ?? '');
  if (alarmEmail) {
    const subscription = { topic: topicArn, protocol: 'email', endpoint: alarmEmail };
    new aws.sns.TopicSubscription(scope.name('alarms'), subscription, scope.options);
  } else if (topic && scope.settings.admins?.length) {
    for (const endpoint of getAdminAddresses(scope.settings)) {
      const name = scope.name(`alarms-${hash('sha256', endpoint).slice(0, 12)}`);
      new aws.sns.TopicSubscription(name, { topic: topicArn, protocol: 'email', endpoint }, scope.options);
    }
  } else if (topic) {
    pulumi.log.warn(
      'The alarms notify nobody. Set alarmEmail or alarmTopicArn, or subscribe to the output alarmTopicArn.',
      topic,
    );
  }
  return { topic, topicArn };
}

function createAlarms(scope: Scope, { name, title, metrics, alarm }: Signal, topicArn: pulumi.Output<string>): void {
  if (!alarm) return;
  for (const [label, metric] of Object.entries(metrics)) {
    metric.createAlarm(
      scope.name(`${label}-${name}`),
      {
        alarmDescription: `${title} of ${label} in the stack ${pulumi.getStack()}. See "${name}" in docs/runbook.md.`,
        threshold: alarm.threshold,
        evaluationPeriods: alarm.periods,
        // An idle stack emits no data points.
        treatMissingData: 'notBreaching',
        alarmActions: [topicArn],
      },
      scope.options,
    );
  }
}

function parseRegion(name: string): aws.Region {
  const region = Object.values(aws.Region).find((candidate) => candidate === name);
  if (!region) throw new pulumi.RunError(`@pulumi/aws does not know the region ${name}. Upgrade it.`);
  return region;
}
