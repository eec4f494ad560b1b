import { isDeepStrictEqual } from 'node:util';
import { buildFunctionBundles } from '@todo-stack/handlers/bundler';
import { FUNCTION_NAMES, FUNCTIONS, formatRouteKey, routes } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { loadRecordedStack, SECRET } from './stacks.ts';

describe('the program', () => {
  const [dev, prod, everything] = [{}, {}, {}];
  before(async () => {
    for (const [name, stack] of Object.entries({ dev, prod, everything }))
      Object.assign(stack, await loadRecordedStack(name));
  });

  it('has a gateway route for each of the route table, with an authorizer unless it is public, on payload 2.0', () => {
    expect(dev.getStates('apigatewayv2/route').map(({ routeKey }) => routeKey)).to.have.members(
      Object.values(routes).map(formatRouteKey),
    );
    for (const route of Object.values(routes)) {
      const { target, authorizationType } = dev.find('apigatewayv2/route', 'routeKey', formatRouteKey(route)).state;
      const integration = dev.find('apigatewayv2/integration', 'id', target.replace('integrations/', '')).state;
      expect(authorizationType).to.equal(route.scope === 'public' ? 'NONE' : 'CUSTOM');
      expect(integration.payloadFormatVersion).to.equal('2.0');
      expect(dev.find('lambda/function', 'invokeArn', integration.integrationUri).logicalName).to.equal(
        `todo-${route.function}`,
      );
    }
  });

  it('has a throttled, auto-deployed stage whose access log is JSON that names the user and holds no URL', () => {
    const [stage] = everything.getStates('apigatewayv2/stage');
    expect(stage).to.deep.include({
      name: 'v1',
      autoDeploy: true,
      defaultRouteSettings: { throttlingRateLimit: 50, throttlingBurstLimit: 100 },
      routeSettings: [{ routeKey: 'POST /imports', throttlingRateLimit: 1, throttlingBurstLimit: 5 }],
    });
    const variables = Object.values(JSON.parse(stage.accessLogSettings.format));
    expect(variables).to.include.members(['$context.authorizer.userId', '$context.identity.clientCert.subjectDN']);
    expect(variables.join()).not.to.match(/path|query/i);
  });

  it('has a throttled WebSocket API, which the hosted app may reach, and whose messages invoke no function', () => {
    const [[api], [stage]] = [prod.getStates('websocket/api'), prod.all('websocket/stage')];
    expect(stage.state.defaultRouteSettings).to.eql(prod.getStates('apigatewayv2/stage')[0].defaultRouteSettings);
    const getIntegrationType = ({ target }) =>
      prod.find('websocket/integration', 'id', target.split('/')[1]).state.integrationType;
    const routes = prod.all('websocket/route').filter((route) => prod.dependsOn(stage, route));
    expect(routes.map(({ state }) => [state.routeKey, getIntegrationType(state)])).to.have.deep.members([
      ['$connect', 'AWS_PROXY'],
      ['$default', 'MOCK'],
    ]);
    const [response] = prod.all('websocket/integrationResponse');
    const { id: integrationId } = prod.find('websocket/integration', 'integrationType', 'MOCK').state;
    expect(response?.state).to.include({ integrationId, integrationResponseKey: '$default' });
    expect(prod.dependsOn(stage, response)).to.equal(true);
    expect(prod.outputs.liveUrl).to.equal(`${api.apiEndpoint}/v1`).and.match(/^wss:/);
    expect(JSON.stringify(prod.getStates('cloudfront/responseHeadersPolicy'))).to.include(` ${api.apiEndpoint} `);
    expect(prod.find('cloudwatch/metricAlarm', 'metricName', 'ExecutionError').state.dimensions.ApiId).to.equal(api.id);
  });

  it('gives each function arm64, Node 26, its declared variables, and a role and a log group of its own', () => {
    const functions = dev.getStates('lambda/function');
    for (const [name, variables] of Object.entries(FUNCTIONS)) {
      const lambda = functions.find((state) => state.name.startsWith(`todo-${name}-`));
      expect(lambda).to.deep.include({ runtime: 'nodejs26.x', architectures: ['arm64'] });
      expect(lambda.environment.variables).to.have.keys(variables);
      expect(
        functions.filter(
          ({ role, loggingConfig }) => role === lambda.role || loggingConfig.logGroup === lambda.loggingConfig.logGroup,
        ),
      ).to.have.length(1);
    }
    for (const { retentionInDays } of dev.getStates('cloudwatch/logGroup')) expect(retentionInDays).to.equal(30);
  });

  it('scopes each invoke permission to one route, authorizer or rule', () => {
    for (const { sourceArn } of dev.getStates('lambda/permission'))
      expect(sourceArn).to.match(/(\/v1\/([A-Z]+\/|\$)|\/authorizers\/|:rule\/)[^*]+$/);
  });

  it('has recoverable on-demand tables, and a pool with e-mail sign-up, a public code-flow client and an admin group', () => {
    for (const table of dev.getStates('dynamodb/table'))
      expect(table).to.deep.include({ billingMode: 'PAY_PER_REQUEST', pointInTimeRecovery: { enabled: true } });
    expect(dev.find('dynamodb/table', 'tableClass', 'STANDARD_INFREQUENT_ACCESS').logicalName).to.equal('todo-archive');
    expect(dev.getStates('cognito/userPool')[0]).to.deep.include({
      usernameAttributes: ['email'],
      autoVerifiedAttributes: ['email'],
    });
    const [client] = dev.getStates('cognito/userPoolClient');
    expect(client).to.deep.include({
      generateSecret: false,
      refreshTokenValidity: 365,
      allowedOauthFlows: ['code'],
      callbackUrls: ['http://localhost:8100'],
    });
    expect(dev.getStates('cognito/userGroup')[0].name).to.equal('admin');
    expect(dev.outputs).to.include({
      clientId: client.id,
      apiUrl: `${dev.getStates('apigatewayv2/api')[0].apiEndpoint}/v1`,
    });
    expect(dev.outputs.issuer).to.match(/^https:\/\/cognito-idp\.us-east-1\.amazonaws\.com\/us-east-1_/);
  });

  it("limits every queue's consumer, so that an import leaves the API a part of a new account's concurrency", () => {
    const getConcurrencyLimits = (stack) =>
      Object.fromEntries(
        stack
          .all('lambda/eventSourceMapping')
          .filter(({ state }) => !state.startingPosition)
          .map(({ logicalName, state }) => [logicalName.replace('todo-', ''), state.scalingConfig?.maximumConcurrency]),
      );
    expect(getConcurrencyLimits(dev)).to.eql({ history: 2, fanout: 2, changelog: 2, worker: 2, courier: 100 });
    expect(getConcurrencyLimits(everything)).to.eql({
      history: 20,
      fanout: 20,
      changelog: 20,
      worker: 20,
      courier: 100,
      'on-a-name-of-the-most-chars': 20,
    });
  });

  it('bundles the same bytes on every run', async () => {
    const rebuiltBundles = await buildFunctionBundles(FUNCTION_NAMES);
    const getFunctionCode = (name) =>
      dev.all('lambda/function').find(({ logicalName }) => logicalName === `todo-${name}`).state.code;
    expect(FUNCTION_NAMES.filter((name) => !isDeepStrictEqual(getFunctionCode(name), rebuiltBundles.get(name)))).to.eql(
      [],
    );
  });

  it('shares no physical name between two stacks', () => {
    // Names of these three kinds are scoped to a parent resource of the stack.
    const nestedKinds = ['apigatewayv2/stage', 'cognito/userGroup', 'route53/record'];
    const getPhysicalNames = (stack) =>
      stack.resources.flatMap(({ kind, state }) =>
        nestedKinds.includes(kind) ? [] : (state.dashboardName ?? state.domain ?? state.name),
      );
    expect(getPhysicalNames(prod).filter((name) => getPhysicalNames(everything).includes(name))).to.eql([]);
  });

  it('keeps the URNs of stateful resources, since a new URN would replace the resource', () => {
    const urns = ['dynamodb/table', 'cognito/userPool'].flatMap(dev.all).map(({ urn }) => urn);
    const parent = 'urn:pulumi:dev::todo-stack::todo-stack:index:TodoApi';
    expect(urns).to.have.members([
      `${parent}$aws:dynamodb/table:Table::todo-table`,
      `${parent}$aws:dynamodb/table:Table::todo-archive`,
      `${parent}$aws:cognito/userPool:UserPool::todo-users`,
    ]);
  });

  it('protects the tables and the pool, except in dev', () => {
    const getProtectionFlags = (stack) =>
      ['dynamodb/table', 'cognito/userPool']
        .flatMap(stack.all)
        .flatMap(({ protect, state }) => [
          protect,
          state.deletionProtectionEnabled ?? state.deletionProtection === 'ACTIVE',
        ]);
    expect([getProtectionFlags(prod), getProtectionFlags(dev)]).to.eql([Array(6).fill(true), Array(6).fill(false)]);
  });

  it('protects the buckets of user data, except in dev', () => {
    const getProtectedBuckets = (stack) =>
      stack
        .all('s3/bucket')
        .filter(({ protect, state }) => protect && !state.forceDestroy)
        .map(({ logicalName }) => logicalName);
    expect(getProtectedBuckets(prod)).to.have.members(['todo-imports', 'todo-failed-batches']);
    expect(dev.all('s3/bucket').filter(({ protect, state }) => protect || !state.forceDestroy)).to.eql([]);
  });

  it("keeps providers' secrets in SSM and a route's in its variables, as Pulumi secrets, and nowhere else", () => {
    const resourcesWithSecret = everything.resources.filter(({ inputs }) => JSON.stringify(inputs).includes(SECRET));
    expect(
      resourcesWithSecret.map(({ kind, state, secretInputs }) => [kind, state.type, secretInputs]),
    ).to.have.deep.members([
      ...Array(2).fill(['ssm/parameter', 'SecureString', ['value']]),
      ['lambda/function', undefined, ['environment']],
    ]);
  });

  it('puts a custom domain in every URL, demands client certificates there, and closes the default endpoint', () => {
    expect(everything.outputs.apiUrl).to.equal('https://api.example.com/v1');
    const urls = everything
      .getStates('lambda/function')
      .flatMap(({ environment }) => environment.variables.API_URL ?? []);
    expect([...new Set(urls)]).to.eql(['https://api.example.com/v1']);
    expect(everything.getStates('apigatewayv2/api')[0].disableExecuteApiEndpoint).to.equal(true);
    expect(everything.getStates('apigatewayv2/apiMapping')[0]).to.include({ apiMappingKey: 'v1', stage: 'v1' });
    expect(everything.getStates('apigatewayv2/domainName')[0].mutualTlsAuthentication).to.eql({
      truststoreUri: 's3://trust/store.pem',
    });
  });

  it('switches nothing over to a domain before its certificate and its record exist', () => {
    const { all, find, dependsOn } = everything;
    const record = find('route53/record', 'type', 'A');
    const functionsWithUrl = all('lambda/function').filter(({ state }) => state.environment.variables.API_URL);
    const config = find('s3/bucketObjectv2', 'key', 'config.json');
    for (const dependent of [
      ...all('apigatewayv2/api'),
      ...all('cloudfront/responseHeadersPolicy'),
      ...functionsWithUrl,
      config,
    ]) {
      expect(
        dependsOn(dependent, record) && dependsOn(dependent, all('acm/certificateValidation')[0]),
        dependent.urn,
      ).to.equal(true);
    }
    expect(dependsOn(config, all('apigatewayv2/apiMapping')[0])).to.equal(true);
  });

  it('closes sign-up and asks for no second factor by default, and exports the alarm topic', () => {
    const getUserPool = (stack) => stack.getStates('cognito/userPool')[0];
    expect([dev, prod].map((stack) => getUserPool(stack).adminCreateUserConfig.allowAdminCreateUserOnly)).to.eql([
      true,
      true,
    ]);
    expect(getUserPool(prod).mfaConfiguration).to.equal('OFF');
    expect(prod.getStates('cloudwatch/metricAlarm')[0].alarmActions).to.eql([prod.outputs.alarmTopicArn]);
  });

  it('uploads the service worker last, since it fetches all the rest', () => {
    const worker = prod.find('s3/bucketObjectv2', 'key', 'ngsw-worker.js');
    expect(prod.all('s3/bucketObjectv2').filter((file) => !prod.dependsOn(worker, file))).to.eql([worker]);
    expect(worker.state.cacheControl).to.equal('no-cache');
  });

  it("lets the hosted app sign in with a Cognito pool of one's own", async () => {
    const { outputs, getStates } = await loadRecordedStack('ownPool');
    expect(outputs.clientConfig.scope).to.equal('openid');
    const [{ securityHeadersConfig }] = getStates('cloudfront/responseHeadersPolicy');
    expect(securityHeadersConfig.contentSecurityPolicy.contentSecurityPolicy).to.include(
      'https://cognito-idp.eu-west-1.amazonaws.com https://*.auth.eu-west-1.amazoncognito.com;',
    );
  });

  it('hosts the app from a private bucket, under a policy, and adds its origin to CORS and the callbacks', () => {
    const { clientUrl, clientConfig } = prod.outputs;
    expect(prod.getStates('apigatewayv2/api')[0].corsConfiguration.allowOrigins).to.eql([clientUrl]);
    expect(prod.getStates('cognito/userPoolClient')[0]).to.deep.include({
      callbackUrls: [clientUrl],
      logoutUrls: [clientUrl],
    });
    expect(JSON.parse(prod.find('s3/bucketObjectv2', 'key', 'config.json').state.content)).to.eql(clientConfig);
    expect(prod.find('s3/bucketObjectv2', 'key', 'index.html').state).to.include({
      cacheControl: 'no-cache',
      contentType: 'text/html; charset=utf-8',
    });
    expect(prod.find('s3/bucketObjectv2', 'key', 'main-ABCD1234.js').state.cacheControl).to.include('immutable');
    for (const { bucket } of prod.getStates('s3/bucket'))
      expect(prod.find('s3/bucketPublicAccessBlock', 'bucket', bucket).state.blockPublicPolicy).to.equal(true);
    const { contentSecurityPolicy } = prod.getStates('cloudfront/responseHeadersPolicy')[0].securityHeadersConfig
      .contentSecurityPolicy;
    expect(contentSecurityPolicy)
      .to.include(new URL(clientConfig.issuer).origin)
      .and.include(new URL(clientConfig.logoutUrl).origin.replace(/todo-\w+/, '*'))
      .and.include("frame-ancestors 'none'");
  });

  it('lets each function that writes an item read it back, as it does when the response is lost', () => {
    for (const { logicalName, state } of everything.all('iam/rolePolicy')) {
      const findResources = (pattern) =>
        JSON.parse(state.policy).Statement.flatMap(({ Action, Resource }) =>
          Action.some((action) => pattern.test(action)) ? Resource : [],
        );
      const writableResources = findResources(/^dynamodb:(Put|Update|Delete)Item$/);
      expect(findResources(/^dynamodb:GetItem$/), logicalName).to.include.members(writableResources);
    }
  });

  it('exempts from loop detection exactly the functions that send to their own queue', () => {
    const selfSenders = dev.all('lambda/function').filter((lambda) => {
      const { Statement } = JSON.parse(dev.getRolePolicy(lambda).state.policy);
      const findQueues = (action) =>
        Statement.flatMap(({ Action, Resource }) => (Action.includes(action) ? Resource : []));
      return findQueues('sqs:SendMessage').some((arn) => findQueues('sqs:ReceiveMessage').includes(arn));
    });
    expect(selfSenders).to.have.length(1);
    expect(
      dev
        .getStates('lambda/functionRecursionConfig')
        .map(({ functionName, recursiveLoop }) => [functionName, recursiveLoop]),
    ).to.eql(selfSenders.map(({ state }) => [state.name, 'Allow']));
  });

  it('lets no failed batch expire, since it may hold the only copy of a todo', () => {
    const { bucket } = dev.all('s3/bucket').find(({ logicalName }) => logicalName === 'todo-failed-batches').state;
    const expiringBuckets = dev.getStates('s3/bucketLifecycleConfiguration').map((state) => state.bucket);
    expect(expiringBuckets).to.have.length(1).and.not.include(bucket);
  });

  it('enables tracing, the budget, e-mail and SMS only when configured', () => {
    const getGrantedActions = (stack) =>
      stack
        .all('iam/rolePolicy')
        .flatMap(stack.getStatements)
        .flatMap(({ Action }) => Action);
    expect(getGrantedActions(everything)).to.include.members(['xray:PutTraceSegments', 'ses:SendEmail']);
    expect(getGrantedActions(dev).join()).not.to.match(/xray|ses:/);
    for (const { tracingConfig } of everything.getStates('lambda/function'))
      expect(tracingConfig.mode).to.equal('Active');
    expect(everything.getStates('budgets/budget')).to.containSubset([
      { limitAmount: '50', costTypes: { includeCredit: false } },
    ]);
  });
});
