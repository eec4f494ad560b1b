import * as aws from '@pulumi/aws';
import { createInvokePermission, type TodoFunction } from '../common/function.ts';
import { type Scope, withDependencies } from '../common/scope.ts';

/** Invokes `target` on EventBridge's `scheduleExpression`, such as `rate(1 minute)`. */
export function scheduleFunction(scope: Scope, target: TodoFunction, scheduleExpression: string): void {
  const name = scope.name(target.name);
  const rule = new aws.cloudwatch.EventRule(name, { scheduleExpression, tags: scope.tags }, scope.options);
  const permission = createInvokePermission(scope, target.name, target, 'events.amazonaws.com', rule.arn);
  new aws.cloudwatch.EventTarget(
    name,
    { rule: rule.name, arn: target.lambda.arn },
    withDependencies(scope, permission),
  );
}
