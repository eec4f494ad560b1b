import { COMMAND_LIMITS, isProblemReason, type ProblemReason } from '@todo-stack/shared-types';

// A collection's item stores a receipt for each of its latest commands, as `<idempotency key>:<content digest>:<outcome>`.
// The receipt of an applied command is stored by the same conditional write as its effect, so a retry finds both or
// neither.

export interface Receipt {
  idempotencyKey: string;
  contentDigest: string;
  /** A problem's reason means that the command was refused. */
  outcome: 'applied' | 'moot' | ProblemReason;
}

export function formatReceipt({ idempotencyKey, contentDigest, outcome }: Receipt): string {
  return [idempotencyKey, contentDigest, outcome].join(':');
}

export function findReceipt(receipts: readonly string[] | undefined, idempotencyKey: string): Receipt | undefined {
  const [, contentDigest = '', outcome = ''] =
    receipts?.find((text) => text.startsWith(`${idempotencyKey}:`))?.split(':') ?? [];
  const isKnownOutcome = outcome === 'applied' || outcome === 'moot' || isProblemReason(outcome);
  return isKnownOutcome ? { idempotencyKey, contentDigest, outcome } : undefined;
}

export function appendReceipts(receipts: readonly string[] | undefined, newReceipts: readonly string[]): string[] {
  return [...new Set([...(receipts ?? []), ...newReceipts])].slice(-COMMAND_LIMITS.receipts);
}
