import { type FunctionRouteName, routes } from '@todo-stack/shared-types';
import { serveMeteredRoutes } from '../access/serve-metered.ts';
import { createKeyRoutes } from '../features/keys/routes.ts';
import { createInvitationRoutes } from '../features/lists/invitation-routes.ts';
import { createMemberRoutes } from '../features/lists/member-routes.ts';
import { createListRoutes } from '../features/lists/routes.ts';
import { createSubscriptionRoutes } from '../features/notifications/routes.ts';
import { createEnvironmentReader } from '../platform/environment.ts';

const env = createEnvironmentReader('account');

export const handler = serveMeteredRoutes<FunctionRouteName<'account'>>(env, routes, ({ table, access }) => ({
  ...createListRoutes(table),
  ...createMemberRoutes(table),
  ...createInvitationRoutes(table),
  ...createKeyRoutes(table, access),
  ...createSubscriptionRoutes(table, [...env('CHANNELS'), 'push'], env('WEBHOOK_ALLOW_HOSTS')),
}));
