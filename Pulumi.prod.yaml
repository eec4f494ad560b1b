# Every key is described in docs/configuration.md.
config:
  aws:region: us-east-1
  # Turns alarms on, and refuses settings that are only fit for a demo.
  todo-stack:production: true
  # The hosted app's origin is added to both of these lists. Name the origins of any other web clients.
  todo-stack:hostClient: true
  todo-stack:corsOrigins: []
  todo-stack:callbackUrls: []
  todo-stack:throttle:
    rate: 500
    burst: 1000
  todo-stack:logRetentionDays: 90
  # These people are invited by mail, as administrators.
  # todo-stack:admins: [you@example.com]
  # Without this or alarmTopicArn, the alarms go to the admins.
  # todo-stack:alarmEmail: ops@example.com
  # todo-stack:monthlyBudget: 50
