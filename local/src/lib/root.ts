import { join } from 'node:path';

/** The directory that contains `Pulumi.yaml`: the checkout, or the compiled package. */
export const ROOT = join(import.meta.dirname, '..', '..', '..');
