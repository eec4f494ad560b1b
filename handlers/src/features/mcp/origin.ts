import { ApiError } from '../../platform/api-error.ts';
import type { HttpExchange } from '../../platform/http/request.ts';

/**
 * MCP requires rejecting requests from web pages of other origins, whereas CORS only hides the response. An origin with
 * another scheme (a browser extension or an app) is accepted: it is not a web page, and `corsOrigins` cannot list it.
 */
export function checkOrigin({ event, apiUrl }: HttpExchange, allowedOrigins: readonly string[]): void {
  const { origin = '' } = event.headers;
  if (!/^(https?:|null$)/i.test(origin) || origin === new URL(apiUrl).origin) return;
  if (
    allowedOrigins.some((pattern) =>
      pattern.endsWith('*') ? origin.startsWith(pattern.slice(0, -1)) : origin === pattern,
    )
  )
    return;
  throw new ApiError('origin_not_allowed', "The request's Origin is not among this stack's corsOrigins.");
}
