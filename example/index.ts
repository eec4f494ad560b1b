import * as aws from '@pulumi/aws';
import { argsFromConfig, TodoApi } from 'todo-stack';
import { Entry, NewEntry } from './entry.ts';

const settings = argsFromConfig();

const journal = new aws.dynamodb.Table('journal', {
  deletionProtectionEnabled: settings.deletionProtection,
  billingMode: 'PAY_PER_REQUEST',
  hashKey: 'owner',
  rangeKey: 'day',
  attributes: [
    { name: 'owner', type: 'S' },
    { name: 'day', type: 'S' },
  ],
});

const todo = new TodoApi('todo', {
  ...settings,
  routes: {
    'PUT /journal/{day}': {
      handler: 'routes/write-entry.ts',
      scope: 'todos:write',
      environment: { JOURNAL: journal.name },
      grants: [{ actions: ['dynamodb:UpdateItem'], resources: [journal.arn] }],
      openApi: { summary: "Write a day's entry", body: NewEntry, answers: { 204: { description: 'Saved.' } } },
    },
    'GET /journal/{day}': {
      handler: 'routes/read-entry.ts',
      scope: 'todos:read',
      environment: { JOURNAL: journal.name },
      grants: [{ actions: ['dynamodb:GetItem'], resources: [journal.arn] }],
      openApi: { summary: "Read a day's entry", answers: { 200: { description: 'The entry.', schema: Entry } } },
    },
    'GET /stats': { handler: 'routes/stats.ts', scope: 'todos:read', todos: 'read' },
    'POST /todos/{id}/copy': { handler: 'routes/copy.ts', scope: 'todos:write', todos: 'write' },
  },
  events: {
    'note-done': {
      handler: 'events/note-done.ts',
      types: ['todo.completed'],
      environment: { JOURNAL: journal.name },
      grants: [{ actions: ['dynamodb:UpdateItem'], resources: [journal.arn] }],
    },
  },
});

export default todo.outputs;
