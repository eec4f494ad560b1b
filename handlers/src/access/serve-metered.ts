import type { RouteName } from '@todo-stack/shared-types';
import type { EnvironmentReader } from '../platform/environment.ts';
import type { HttpExchange } from '../platform/http/request.ts';
import { type HttpHandler, type RouteTable, serveRoutes } from '../platform/http/serve.ts';
import { createSignedDynamo } from '../platform/table/dynamo.ts';
import { Table } from '../platform/table/table.ts';
import { type AccessServices, authorizeRequest, type Handlers } from './authorize-request.ts';
import { Metering } from './metering.ts';
import type { AccessConfig } from './profile.ts';
import { ProfileCache } from './profile-cache.ts';

/** Creates the Lambda handler of a function whose routes need a credential. */
export function serveMeteredRoutes<Names extends RouteName>(
  env: EnvironmentReader<'exports'>,
  routes: RouteTable<Names>,
  createHandlers: (services: AccessServices) => Handlers<Names>,
  countUnits?: (request: HttpExchange) => number,
): HttpHandler {
  const services = createAccessServices(env('TABLE_NAME'), env('ACCESS'));
  return serveRoutes(env('API_URL'), routes, authorizeRequest(services, countUnits), createHandlers(services));
}

export function createAccessServices(tableName: string, access: AccessConfig): AccessServices {
  const table = new Table(tableName, createSignedDynamo());
  const profiles = new ProfileCache(table, access.cacheSeconds * 1000);
  return { table, access, profiles, metering: new Metering(table, access, profiles) };
}
