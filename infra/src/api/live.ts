import * as aws from '@pulumi/aws';
import * as pulumi from '@pulumi/pulumi';
import { STAGE, type VariableValue } from '@todo-stack/shared-types';
import { createFunction, createInvokePermission, type TodoFunction } from '../common/function.ts';
import { allowActions, type Grant } from '../common/policy.ts';
import { type Scope, withDependencies } from '../common/scope.ts';
import { allowTableActions } from '../common/storage.ts';
import { toThrottleSettings } from './stage.ts';

export interface LiveApi {
  stage: aws.apigatewayv2.Stage;
  connect: TodoFunction;
  /** Resolves after the stage is created. */
  urls: pulumi.Output<NonNullable<VariableValue<'LIVE'>>>;
  /** Grants for sending a change notification to a connection, and for closing a connection. */
  notificationGrants: Grant[];
  closeGrant: Grant;
}

/** Creates the WebSocket API for change notifications. It has no access log, which would need an account-wide role. */
export function createLiveApi(scope: Scope, table: aws.dynamodb.Table): LiveApi {
  const { options, tags, settings } = scope;
  const api = new aws.apigatewayv2.Api(
    scope.name('live'),
    {
      protocolType: 'WEBSOCKET',
      description: `Live changes of the stack ${pulumi.getStack()}`,
      // Required by AWS, although no route is selected by this expression.
      routeSelectionExpression: '$request.body.action',
      tags,
    },
    options,
  );
  const urls = api.apiEndpoint.apply((endpoint) => ({
    socketUrl: `${endpoint}/${STAGE}`,
    callbackUrl: `${endpoint.replace(/^wss:/, 'https:')}/${STAGE}`,
  }));
  const allowManageConnections = (method: string): Grant =>
    allowActions(
      'execute-api',
      pulumi.interpolate`${api.executionArn}/${STAGE}/${method}/@connections/*`,
      'ManageConnections',
    );
  const connect = createFunction(scope, 'connect', {
    memorySize: 512,
    timeout: 8,
    environment: { TABLE_NAME: table.name, LIVE: urls },
    grants: [
      allowTableActions(table, 'GetItem', 'PutItem', 'UpdateItem', 'Query'),
      allowManageConnections('GET'),
      allowManageConnections('DELETE'),
    ],
  });
  const sourceArn = pulumi.interpolate`${api.executionArn}/${STAGE}/$connect`;
  const permission = createInvokePermission(scope, 'live-connect', connect, 'apigateway.amazonaws.com', sourceArn);

  function createRoute(name: string, args: Omit<aws.apigatewayv2.IntegrationArgs, 'apiId'>): aws.apigatewayv2.Route {
    const integration = new aws.apigatewayv2.Integration(
      scope.name(`live-${name}`),
      { ...args, apiId: api.id },
      options,
    );
    // AWS's guide requires a default response for a non-proxy integration. Without a route response, nothing is sent.
    const defaultResponse = { apiId: api.id, integrationId: integration.id, integrationResponseKey: '$default' };
    const dependency =
      args.integrationType === 'MOCK'
        ? new aws.apigatewayv2.IntegrationResponse(scope.name(`live-${name}`), defaultResponse, options)
        : permission;
    const target = pulumi.interpolate`integrations/${integration.id}`;
    const route = { apiId: api.id, routeKey: `$${name}`, target };
    return new aws.apigatewayv2.Route(scope.name(`live-${name}`), route, withDependencies(scope, dependency));
  }
  const routes = [
    createRoute('connect', {
      integrationType: 'AWS_PROXY',
      integrationMethod: 'POST',
      integrationUri: connect.lambda.invokeArn,
    }),
    // Client messages only prevent the connection's idle timeout, and invoke no function.
    createRoute('default', {
      integrationType: 'MOCK',
      templateSelectionExpression: '200',
      requestTemplates: { 200: '{"statusCode":200}' },
    }),
  ];
  const stage = new aws.apigatewayv2.Stage(
    scope.name('live'),
    { apiId: api.id, name: STAGE, autoDeploy: true, defaultRouteSettings: toThrottleSettings(settings.throttle), tags },
    withDependencies(scope, ...routes),
  );
  const closeGrant = allowManageConnections('DELETE');
  return {
    stage,
    connect,
    urls: stage.id.apply(() => urls),
    notificationGrants: [allowManageConnections('POST'), closeGrant],
    closeGrant,
  };
}
