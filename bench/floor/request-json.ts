import { request } from 'node:http';

/** Sends one unsigned HTTP request, and parses the response body as JSON. */
export function requestJson<ResponseBody>(
  url: string,
  headers: Record<string, string> = {},
  body?: string,
): Promise<ResponseBody> {
  return new Promise((resolve, reject) => {
    request(url, { method: body ? 'POST' : 'GET', headers }, (response) => {
      const chunks: Buffer[] = [];
      response.on('data', (chunk: Buffer) => chunks.push(chunk));
      response.on('end', () => resolve(JSON.parse(Buffer.concat(chunks).toString())));
    })
      .on('error', reject)
      .end(body);
  });
}
