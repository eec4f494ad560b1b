import Ajv from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { expect } from 'chai';
import { sendHttpRequest } from './http.ts';

let documentPromise: ReturnType<typeof loadOpenApiDocument> | undefined;

async function loadOpenApiDocument(apiUrl) {
  const document = (await sendHttpRequest(`${apiUrl}/openapi.json`)).body;
  const ajv = addFormats(new Ajv({ strict: false })).addSchema(document, 'openapi');
  const paths = Object.keys(document.paths).map((path) => ({
    path,
    pattern: new RegExp(`/v1${path.replaceAll('.', '\\.').replace(/\{\w+\}/g, '[^/]+')}$`),
  }));
  return { document, ajv, paths };
}

/** Returns a function that asserts that a response conforms to the OpenAPI document served at `apiUrl`. */
export function createConformanceCheck(apiUrl: string) {
  return async (method, url, { status, headers, body, text }) => {
    documentPromise ??= loadOpenApiDocument(apiUrl);
    const { document, ajv, paths } = await documentPromise;
    const path = paths.find(({ pattern }) => pattern.test(new URL(url).pathname))?.path;
    const operation = document.paths[path]?.[method.toLowerCase()];
    if (!operation) return;
    const label = `${method} ${path} ${status}`;
    let pointer = ['paths', path, method.toLowerCase(), 'responses', String(status)];
    let response = operation.responses[status];
    expect(response, `${label} is not documented: ${text.slice(0, 200)}`).to.be.an('object');
    if (response.$ref) {
      pointer = response.$ref.split('/').slice(1);
      response = pointer.reduce((node, key) => node[key], document);
    }
    if (!response.content) return void expect(text, label).to.equal('');
    const contentType = headers['content-type']?.split(';')[0];
    expect(response.content, label).to.have.property(contentType);
    if (body === undefined) return;
    const fragment = [...pointer, 'content', contentType, 'schema'].map((key) =>
      encodeURIComponent(key.replaceAll('/', '~1')),
    );
    const validate = ajv.getSchema(`openapi#/${fragment.join('/')}`);
    expect(validate(body), `${label}: ${ajv.errorsText(validate.errors)}`).to.equal(true);
  };
}
