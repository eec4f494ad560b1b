import {
  EVENT_TYPES,
  FEEDS_PATH,
  OWN_ROUTE_SCOPES,
  OWN_ROUTE_VARIABLE,
  PROBLEMS,
  type ProblemCode,
  ROLES,
} from '@todo-stack/shared-types';
import * as v from 'valibot';
import type { EventArgs, HandlerArgs, OpenApiArgs, RouteArgs, RouteParts } from './args.ts';
import {
  createArraySchema,
  createEnumSchema,
  createInputSchema,
  createIntegerSchema,
  createObjectSchema,
  createPatternSchema,
  isSchema,
  Text,
} from './values.ts';

/** Below API Gateway's 30-second timeout, so a slow request gets the API's error response, not the gateway's. */
export const MAX_ROUTE_SECONDS = 28;

const RESERVED_VARIABLE_PATTERN = new RegExp(
  `^(${OWN_ROUTE_VARIABLE}$|AWS_(DEFAULT_)?REGION$|AWS_(ACCESS_KEY|SECRET_|SESSION_|LAMBDA_|EXECUTION_ENV)|LAMBDA_)`,
);

const VariableName = v.pipe(
  createPatternSchema(/^[a-z]\w+$/i, 'named with two or more letters, digits or "_", starting with a letter'),
  v.check(
    (name) => !RESERVED_VARIABLE_PATTERN.test(name),
    'is set by Lambda or by the component. Choose another name.',
  ),
);

const Grant = createObjectSchema({
  actions: v.pipe(
    createArraySchema(createPatternSchema(/^[a-z\d-]+:[\w*]+$/, 'an action with its service, like dynamodb:GetItem')),
    v.minLength(1, 'must name an action.'),
  ),
  resources: v.pipe(
    createArraySchema(createInputSchema(createPatternSchema(/^(arn:|\*$)/, 'an ARN, like table.arn'))),
    v.minLength(1, 'must name a resource.'),
  ),
});

const HandlerSettings = createObjectSchema({
  handler: v.union([Text, v.instance(URL)], 'must be the path of a file.'),
  todos: v.optional(createEnumSchema(['read', 'write'])),
  environment: v.optional(
    v.record(VariableName, createInputSchema(v.string('must be text.')), 'must be an object of variables by name.'),
    {},
  ),
  grants: v.optional(createArraySchema(Grant), []),
  memorySize: v.optional(createIntegerSchema(128, 10_240), 512),
  timeout: v.optional(createIntegerSchema(1, MAX_ROUTE_SECONDS), 10),
} satisfies Record<keyof HandlerArgs, v.GenericSchema>);
export type HandlerSettings = v.InferOutput<typeof HandlerSettings>;

const Schema = v.custom<v.GenericSchema>(isSchema, 'must be a valibot schema.');
const PROBLEM_CODES = Object.keys(PROBLEMS).filter((code): code is ProblemCode => code in PROBLEMS);

const OpenApi = createObjectSchema({
  summary: Text,
  query: v.optional(
    v.custom<NonNullable<OpenApiArgs['query']>>(
      (value) => isSchema(value) && 'entries' in value,
      'must be a valibot schema of an object.',
    ),
  ),
  body: v.optional(Schema),
  answers: v.record(
    createPatternSchema(/^[23]\d\d$/, 'named by a status from 200 to 399. Errors go under problems'),
    createObjectSchema({ description: Text, schema: v.optional(Schema) }),
    'must be an object like {200: {description, schema}}.',
  ),
  problems: v.optional(createArraySchema(createEnumSchema(PROBLEM_CODES))),
} satisfies Record<keyof OpenApiArgs, v.GenericSchema>);

export const RouteSettings = v.pipe(
  createObjectSchema({
    ...HandlerSettings.entries,
    scope: createEnumSchema(OWN_ROUTE_SCOPES),
    role: v.optional(createEnumSchema(ROLES)),
    openApi: v.optional(OpenApi),
  } satisfies Record<keyof RouteArgs, v.GenericSchema>),
  v.forward(
    v.check(({ scope, todos }) => !todos || scope !== 'public', 'needs a caller, and a public route has none.'),
    ['todos'],
  ),
  v.forward(
    v.check(({ scope, role }) => !role || !['public', 'admin'].includes(scope), 'has no effect with this scope.'),
    ['role'],
  ),
);
export type RouteSettings = v.InferOutput<typeof RouteSettings>;

const RouteKey = v.pipe(
  createPatternSchema(
    /^(GET|POST|PUT|PATCH|DELETE) (\/([\w.:-]+|\{\w+\}))+$/,
    'named by a method (GET, POST, PUT, PATCH or DELETE) and a path, like "GET /notes/{id}"',
  ),
  v.check((key) => !key.includes(` ${FEEDS_PATH}`), `cannot be under ${FEEDS_PATH}, where a key is sent in the URL.`),
);

const isFunction = (value: unknown): boolean => typeof value === 'function';

export const Routes = v.record(
  RouteKey,
  v.lazy((value) => (isFunction(value) ? v.custom<(parts: RouteParts) => RouteArgs>(isFunction) : RouteSettings)),
  'must be an object of routes, like {"GET /notes": {handler, scope}}.',
);

export const EventSettings = createObjectSchema({
  ...HandlerSettings.entries,
  types: v.pipe(createArraySchema(createEnumSchema(EVENT_TYPES)), v.minLength(1, 'must name a type of event.')),
  timeout: v.optional(createIntegerSchema(1, 900), 10),
} satisfies Record<keyof EventArgs, v.GenericSchema>);
export type EventSettings = v.InferOutput<typeof EventSettings>;

export const Events = v.record(
  // The name must fit in an IAM role name. The suffix "-dead" is reserved for the dead-letter queue.
  createPatternSchema(
    /^(?!.*-dead$)[a-z][a-z\d-]{0,23}$/,
    'named with 1 to 24 small letters, digits or "-", not ending in "-dead"',
  ),
  v.lazy((value) => (isFunction(value) ? v.custom<(parts: RouteParts) => EventArgs>(isFunction) : EventSettings)),
  'must be an object of handlers by name, like {"audit": {handler, types}}.',
);

/** Removes the variable names from a route key or path. API Gateway compares routes in this form. */
export function normalizeRouteKey(key: string): string {
  return key.replace(/\{\w+\}/g, '{}');
}
