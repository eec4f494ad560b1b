import type { Activity } from '../lib/activity.ts';
import { getPrefixRange, type Store } from '../lib/store.ts';
import type { Deployment } from '../program/deployment.ts';
import type { Lambda } from './lambda.ts';

const KEY_PREFIX = 'invocation/';

/**
 * Runs each `aws.lambda.Invocation` that is new or has changed, as `pulumi up` does. `store` stands in for Pulumi's
 * state. A failed invocation is not recorded, so the next run of the program repeats it.
 */
export async function applyInvocations(
  deployment: Deployment,
  lambda: Lambda,
  store: Store,
  activity: Activity,
): Promise<void> {
  const recordedSpecs = new Map(await store.iterator(getPrefixRange(KEY_PREFIX)).all());
  for (const spec of deployment.getSpecs('lambda/invocation')) {
    const [key, value] = [KEY_PREFIX + spec.logicalName, JSON.stringify(spec)];
    const isUnchanged = recordedSpecs.get(key) === value;
    recordedSpecs.delete(key);
    if (isUnchanged) continue;
    const { error } = await lambda.invoke(spec.functionName, spec.input);
    if (error === undefined) await store.put(key, value);
    else activity.warn(`The invocation ${spec.logicalName} failed, which would fail pulumi up: ${error}`);
  }
  for (const removedKey of recordedSpecs.keys()) await store.del(removedKey);
}
