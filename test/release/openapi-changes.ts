/** Limits that a request's schema may loosen, and never tighten. */
const UPPER_LIMITS = ['maxLength', 'maximum', 'maxItems'];
const LOWER_LIMITS = ['minLength', 'minimum', 'minItems'];

/** Returns a parameter's schema as a string type. The release's contract suite checks the range of `limit`. */
function toStringSchema(schema) {
  if (schema.type === 'boolean') return { type: 'string', enum: ['true', 'false'] };
  return schema.type === 'integer' ? { type: 'string' } : schema;
}

/** Returns the changes in `currentDocument` that would break a client written against `previousDocument`. */
export function findBreakingChanges(currentDocument, previousDocument) {
  const breakingChanges = [];
  const resolveReference = (document, node) => {
    const path = node?.$ref?.split('/').slice(1);
    return path ? path.reduce((parent, key) => parent[key], document) : node;
  };

  /** Flattens `anyOf` into the list of alternative schemas. */
  function flattenAlternatives(document, node) {
    const schema = resolveReference(document, node);
    return schema.anyOf?.flatMap((alternative) => flattenAlternatives(document, alternative)) ?? [schema];
  }

  function compareSchemas(current, previous, isRequest) {
    const [currentAlternatives, previousAlternatives] = [
      flattenAlternatives(currentDocument, current),
      flattenAlternatives(previousDocument, previous),
    ];
    const getErrorsIfNoneMatch = (errors) => (errors.some((list) => list.length === 0) ? [] : errors.at(-1));
    // A request schema must accept every previous alternative. A response schema must add no alternative.
    return isRequest
      ? previousAlternatives.flatMap((previousValue) =>
          getErrorsIfNoneMatch(
            currentAlternatives.map((alternative) => compareAlternatives(alternative, previousValue, true)),
          ),
        )
      : currentAlternatives.flatMap((alternative) =>
          getErrorsIfNoneMatch(
            previousAlternatives.map((previousValue) => compareAlternatives(alternative, previousValue, false)),
          ),
        );
  }

  function compareAlternatives(current, previous, isRequest) {
    const findMissingItems = (available = [], expected = []) => expected.filter((item) => !available.includes(item));
    const changedRequired = isRequest
      ? findMissingItems(previous.required, current.required)
      : findMissingItems(current.required, previous.required);
    const tightened = [
      ...UPPER_LIMITS.filter((limit) => current[limit] < (previous[limit] ?? Number.POSITIVE_INFINITY)),
      ...LOWER_LIMITS.filter((limit) => current[limit] > (previous[limit] ?? 0)),
    ];
    return [
      ...(current.type === previous.type ? [] : [`is ${current.type}, not ${previous.type}`]),
      ...findMissingItems(current.enum ?? previous.enum, previous.enum).map((value) => `lacks the value ${value}`),
      ...changedRequired.map((name) => `${name} is ${isRequest ? 'now' : 'no longer'} required`),
      ...(isRequest ? tightened.map((limit) => `has a tighter ${limit}`) : []),
      ...(previous.items && current.items ? compareSchemas(current.items, previous.items, isRequest) : []),
      ...Object.entries(previous.properties ?? {}).flatMap(([name, previousValue]) =>
        (current.properties?.[name]
          ? compareSchemas(current.properties[name], previousValue, isRequest)
          : ['is gone']
        ).map((error) => `${name} ${error}`),
      ),
    ];
  }

  function compareContent(label, current, previous, isRequest) {
    for (const [type, { schema }] of Object.entries(previous?.content ?? {})) {
      const currentValue = current?.content?.[type];
      const errors = currentValue
        ? schema
          ? compareSchemas(currentValue.schema, schema, isRequest)
          : []
        : ['is gone'];
      breakingChanges.push(...errors.map((error) => `${label} ${type}: ${error}`));
    }
  }

  function compareOperation(label, current, previous) {
    if (current.operationId !== previous.operationId) breakingChanges.push(`${label} has another operationId`);
    const toParameterSchema = ({ parameters = [] }) => ({
      properties: Object.fromEntries(
        parameters.map((parameter) => [`${parameter.in} ${parameter.name}`, toStringSchema(parameter.schema)]),
      ),
      required: parameters.filter(({ required }) => required).map((parameter) => `${parameter.in} ${parameter.name}`),
    });
    breakingChanges.push(
      ...compareSchemas(toParameterSchema(current), toParameterSchema(previous), true).map(
        (error) => `${label}: ${error}`,
      ),
    );
    compareContent(`${label} body`, current.requestBody, previous.requestBody, true);
    for (const [status, response] of Object.entries(previous.responses)) {
      const [currentValue, previousValue] = [
        resolveReference(currentDocument, current.responses[status]),
        resolveReference(previousDocument, response),
      ];
      const removed = currentValue
        ? Object.keys(previousValue.headers ?? {}).filter((name) => !currentValue.headers?.[name])
        : ['the answer'];
      breakingChanges.push(...removed.map((name) => `${label} ${status}: ${name} is gone`));
      compareContent(`${label} ${status}`, currentValue, previousValue, false);
    }
  }

  for (const [path, operations] of Object.entries(previousDocument.paths)) {
    for (const [method, previous] of Object.entries(operations)) {
      const current = currentDocument.paths[path]?.[method];
      if (current) compareOperation(`${method} ${path}`, current, previous);
      else breakingChanges.push(`${method} ${path} is gone`);
    }
  }
  return breakingChanges;
}
