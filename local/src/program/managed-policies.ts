const LOG_ACTIONS = ['logs:CreateLogGroup', 'logs:CreateLogStream', 'logs:PutLogEvents'];

/** Common AWS managed policies for functions, each reduced to the actions that the local runtime supports. */
export const MANAGED_POLICIES = new Map(
  Object.entries({
    'service-role/AWSLambdaBasicExecutionRole': LOG_ACTIONS,
    'service-role/AWSLambdaVPCAccessExecutionRole': LOG_ACTIONS,
    'service-role/AWSLambdaSQSQueueExecutionRole': [
      ...LOG_ACTIONS,
      'sqs:ReceiveMessage',
      'sqs:DeleteMessage',
      'sqs:GetQueueAttributes',
    ],
    'service-role/AWSLambdaDynamoDBExecutionRole': [
      ...LOG_ACTIONS,
      'dynamodb:DescribeStream',
      'dynamodb:GetRecords',
      'dynamodb:GetShardIterator',
      'dynamodb:ListStreams',
    ],
    'service-role/AWSLambdaRole': ['lambda:InvokeFunction'],
    AWSLambdaExecute: ['logs:*', 's3:GetObject', 's3:PutObject'],
    AWSLambda_FullAccess: ['lambda:*'],
    AWSXRayDaemonWriteAccess: [],
    AWSXrayWriteOnlyAccess: [],
    AmazonCognitoPowerUser: [],
    AmazonDynamoDBFullAccess: ['dynamodb:*'],
    AmazonDynamoDBFullAccess_v2: ['dynamodb:*'],
    AmazonDynamoDBReadOnlyAccess: ['dynamodb:GetItem', 'dynamodb:BatchGetItem', 'dynamodb:Query', 'dynamodb:Scan'],
    AmazonKinesisFullAccess: [],
    AmazonS3FullAccess: ['s3:*'],
    AmazonS3ReadOnlyAccess: ['s3:Get*', 's3:List*'],
    AmazonSESFullAccess: ['ses:*'],
    AmazonSNSFullAccess: ['sns:*'],
    AmazonSQSFullAccess: ['sqs:*'],
    AmazonSSMReadOnlyAccess: ['ssm:Get*'],
    CloudWatchEventsFullAccess: [],
    CloudWatchFullAccessV2: ['logs:*'],
    CloudWatchLogsFullAccess: ['logs:*'],
  }).map(([name, Action]) => [
    `arn:aws:iam::aws:policy/${name}`,
    JSON.stringify({ Version: '2012-10-17', Statement: [{ Effect: 'Allow', Action, Resource: '*' }] }),
  ]),
);
