const MESSAGES = {
  400: 'Bad Request',
  401: 'Unauthorized',
  403: 'Forbidden',
  404: 'Not Found',
  413: 'Request Entity Too Large',
  429: 'Too Many Requests',
  431: 'Request Header Fields Too Large',
  500: 'Internal Server Error',
  503: 'Service Unavailable',
};

/** An error response that the gateway itself generates. The client gets only `message`; `reason` is logged. */
export class GatewayError extends Error {
  readonly status: keyof typeof MESSAGES;
  readonly reason: string | undefined;

  constructor(status: keyof typeof MESSAGES, reason?: string) {
    super(MESSAGES[status]);
    this.status = status;
    this.reason = reason;
  }
}

/** An error response from the proxy in front of the gateway, which sends no content type and no request id. */
export class EdgeError extends GatewayError {}

export function withGatewayTimeout<T>(
  timeoutMs: number,
  promise: Promise<T>,
  createError: () => GatewayError,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(createError()), timeoutMs);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
