import * as v from 'valibot';
import type { Iam } from '../iam/iam.ts';
import type { Activity } from '../lib/activity.ts';
import type { Spec } from '../program/deployment.ts';
import type { InvocationOutcome } from './instance.ts';
import type { Lambda } from './lambda.ts';

export type Mapping = Spec<'lambda/eventSourceMapping'>;

export interface PollerServices {
  lambda: Lambda;
  iam: Iam;
  activity: Activity;
}

const BatchResponse = v.pipe(
  v.string(),
  v.parseJson(),
  v.nullable(v.object({ batchItemFailures: v.nullish(v.array(v.object({ itemIdentifier: v.string() }))) })),
);

/** Returns the failed subset of `ids`. An error, a malformed response or an unknown id fails the whole batch. */
export function getFailedItemIds(
  mapping: Mapping,
  outcome: InvocationOutcome,
  ids: readonly string[],
): readonly string[] {
  if (outcome.error !== undefined) return ids;
  if (!mapping.functionResponseTypes.includes('ReportBatchItemFailures')) return [];
  const response = v.safeParse(BatchResponse, outcome.result);
  if (!response.success) return ids;
  const reportedIds = response.output?.batchItemFailures?.map(({ itemIdentifier }) => itemIdentifier) ?? [];
  return reportedIds.every((id) => ids.includes(id)) ? reportedIds : ids;
}

/** Lambda polls an event source with the function's execution role. */
export function canPollSource(
  { lambda, iam }: PollerServices,
  mapping: Mapping,
  resourcesByAction: Record<string, string>,
): boolean {
  const principal = iam.getFunctionPrincipal(lambda.getPool(mapping.functionName).spec);
  return Object.entries(resourcesByAction)
    .map(([action, resource]) => iam.checkAccess(principal, { action, resource }))
    .every(Boolean);
}
