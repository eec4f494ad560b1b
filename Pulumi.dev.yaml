# Every key is described in docs/configuration.md.
config:
  aws:region: us-east-1
  todo-stack:auth: cognito
  # Lets `make destroy` delete this stack with its data. Remove it before you store anything that matters here.
  todo-stack:deletionProtection: false
