import * as aws from '@pulumi/aws';
import type { Scope } from '../common/scope.ts';

/**
 * The budget covers the whole account: a tag filter matches nothing until the tag is manually activated for billing.
 */
export function createBudget(scope: Scope, monthlyLimitUsd: number, email: string): void {
  const commonNotification = {
    comparisonOperator: 'GREATER_THAN',
    thresholdType: 'PERCENTAGE',
    subscriberEmailAddresses: [email],
  };
  new aws.budgets.Budget(
    scope.name('budget'),
    {
      budgetType: 'COST',
      timeUnit: 'MONTHLY',
      limitAmount: String(monthlyLimitUsd),
      limitUnit: 'USD',
      // By default a new account's credits would hide its spending until they run out.
      costTypes: { includeCredit: false },
      notifications: [
        { ...commonNotification, notificationType: 'ACTUAL', threshold: 80 },
        { ...commonNotification, notificationType: 'FORECASTED', threshold: 100 },
      ],
      tags: scope.tags,
    },
    scope.options,
  );
}
