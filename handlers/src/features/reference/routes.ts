import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  EVENT_DATA_SCHEMA,
  type FunctionRouteName,
  OPENAPI_VIEWER_FILE,
  OWN_PATHS_FILE,
  TodoEventData,
  VERSION,
} from '@todo-stack/shared-types';
import { notFound } from '../../platform/api-error.ts';
import { empty, json, type Reply } from '../../platform/http/reply.ts';
import { getPathParameter } from '../../platform/http/request.ts';
import type { RouteHandlers } from '../../platform/http/serve.ts';
import { toStandaloneSchema } from './docs/json-schema.ts';
import { type OpenApi, openApiDocument } from './docs/openapi.ts';
import type { Paths } from './docs/operations.ts';
import { createDocsReply } from './docs/page.ts';

export function createReferenceRoutes(apiUrl: string): RouteHandlers<FunctionRouteName<'reference'>, undefined> {
  let document: OpenApi | undefined;
  const getDocument = (): OpenApi => {
    document ??= openApiDocument(apiUrl, readOwnPaths());
    return document;
  };

  return {
    health: async () => json(200, { status: 'ok', version: VERSION }),
    openApi: async () => json(200, getDocument()),
    docs: async () => createDocsReply(getDocument(), readFileSync(getArchivePath(OPENAPI_VIEWER_FILE), 'utf8')),
    mcpStream: async () => empty(405, { allow: 'POST' }),
    async schema(request): Promise<Reply> {
      if (getPathParameter(request, 'name') !== EVENT_DATA_SCHEMA) throw notFound('schema');
      return json(200, toStandaloneSchema(TodoEventData, `${apiUrl}/schemas/${EVENT_DATA_SCHEMA}`));
    },
  };
}

function getArchivePath(fileName: string): string {
  return join(process.env.LAMBDA_TASK_ROOT ?? '', fileName);
}

/** Reads the paths from the deployment archive, since Lambda limits environment variables to 4 KB. */
function readOwnPaths(): Paths {
  const file = getArchivePath(OWN_PATHS_FILE);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
}
