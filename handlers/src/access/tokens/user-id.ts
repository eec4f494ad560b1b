import { formatUserName, USER_NAMESPACE } from '@todo-stack/shared-types';
import { v5 as uuidv5 } from 'uuid';

export function deriveUserId(providerName: string, subject: string): string {
  return uuidv5(formatUserName(providerName, subject), USER_NAMESPACE);
}
