import type { IncomingHttpHeaders } from 'node:http';
import * as v from 'valibot';
import type { Principal } from '../iam/iam.ts';
import { AwsError } from '../lib/aws-error.ts';
import { escapeMarkup, type HttpResponse } from '../lib/http.ts';

/** One request to an AWS service. */
export interface AwsCall {
  service: string;
  /** From `X-Amz-Target`, for the services that use it. */
  operation: string;
  principal: Principal;
  method: string;
  url: URL;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

export type ServiceHandler = (call: AwsCall) => Promise<HttpResponse>;

export function createUnsupportedError(feature: string): AwsError {
  return new AwsError('UnknownOperationException', `The local runtime does not support ${feature}`);
}

export function parseCallInput<S extends v.GenericSchema>(call: AwsCall, schema: S): v.InferOutput<S> {
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), schema), call.body.toString());
  if (result.success) return result.output;
  throw new AwsError('ValidationException', `Invalid value at ${v.getDotPath(result.issues[0])}`);
}

export function buildAwsJsonResponse(value: unknown, status = 200): HttpResponse {
  return { status, headers: { 'content-type': 'application/x-amz-json-1.0' }, body: JSON.stringify(value) };
}

type Xml = string | { [element: string]: Xml | Xml[] };

export function buildAwsXmlResponse(document: Xml, status = 200): HttpResponse {
  return { status, headers: { 'content-type': 'text/xml' }, body: toXml(document) };
}

function toXml(value: Xml): string {
  if (typeof value === 'string') return escapeMarkup(value);
  return Object.entries(value)
    .flatMap(([name, children]) => [children].flat().map((child) => `<${name}>${toXml(child)}</${name}>`))
    .join('');
}

/** Serializes an error in the protocol of `service`. */
export function buildAwsErrorResponse(service: string, { name, message, status }: AwsError): HttpResponse {
  const isAccessDenied = name === 'AccessDeniedException';
  if (service === 's3')
    return buildAwsXmlResponse({ Error: { Code: isAccessDenied ? 'AccessDenied' : name, Message: message } }, status);
  if (service === 'sns') {
    return buildAwsXmlResponse(
      { ErrorResponse: { Error: { Code: isAccessDenied ? 'AuthorizationError' : name, Message: message } } },
      status,
    );
  }
  return buildAwsJsonResponse({ __type: name, message }, status);
}
