import type { Iam } from '../iam/iam.ts';
import { AwsError } from '../lib/aws-error.ts';
import { type Handler, type HttpResponse, readBody } from '../lib/http.ts';
import { type AwsCall, buildAwsErrorResponse, createUnsupportedError, type ServiceHandler } from '../protocol/call.ts';

const MAX_BODY_BYTES = 64 * 1024 * 1024;

/** Intercepts each call before its service handles it. Tests use it to count calls and inject faults. */
export type CallInterceptor = (call: AwsCall, dispatchCall: ServiceHandler) => Promise<HttpResponse>;

/** One endpoint for all services. The SigV4 credential scope identifies the service and the caller. */
export function createAwsEndpointHandler(
  iam: Iam,
  services: Record<string, ServiceHandler>,
  intercept?: CallInterceptor,
): Handler {
  const dispatchCall: ServiceHandler = (call) => {
    const service = services[call.service];
    if (!service) throw createUnsupportedError(`the service ${call.service}`);
    return service(call);
  };

  return async (request) => {
    const { headers, method = 'GET' } = request;
    const [, accessKeyId = '', service = ''] =
      /Credential=([^/]+)\/\d+\/[^/]+\/([^/]+)\//.exec(headers.authorization ?? '') ?? [];
    try {
      const body = await readBody(request, MAX_BODY_BYTES);
      if (!body) throw new AwsError('RequestEntityTooLarge', 'The request is too large', 413);
      const principal = iam.authenticate(accessKeyId);
      if (!principal) throw new AwsError('UnrecognizedClientException', 'The security token is invalid', 403);
      const operation = String(headers['x-amz-target'] ?? '').replace(/.*\./, '');
      const call = {
        service,
        operation,
        principal,
        method,
        url: new URL(request.url ?? '/', 'http://front'),
        headers,
        body,
      };
      return await (intercept ? intercept(call, dispatchCall) : dispatchCall(call));
    } catch (error) {
      if (error instanceof AwsError) return buildAwsErrorResponse(service, error);
      throw error;
    }
  };
}
