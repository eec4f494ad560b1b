NODE_VERSION_ERROR := $(shell NODE_OPTIONS= node bin/check-node-version.js 2>&1 || true)
$(if $(NODE_VERSION_ERROR),$(error $(NODE_VERSION_ERROR:%.=%)))

STACK ?= dev
NAME ?= alice
BIN := node_modules/.bin
CLI := node bin/todo-stack.js
MOCHA := $(BIN)/mocha
# Many tests wait for a retry or an expiry, so several side by side suit even two cores. Name the longest first.
PARALLEL_MOCHA = $(RECORD_ONCE) $(MOCHA) --parallel --jobs 3
# The processes of one target share each configuration's recording of the program through this directory.
RECORD_ONCE = rm -rf .build/$@ && TEST_RECORDINGS=.build/$@
# For suites that run the program many times. The cache holds the tests' and the runtime's code, stripped and compiled.
BUNDLE_ONCE = mkdir -p .build && node scripts/bundle.ts > .build/$@.json \
	&& export TODO_STACK_BUNDLES='$(CURDIR)/.build/$@.json' NODE_COMPILE_CACHE='$(CURDIR)/.build/compiled'
TEST_FILES = 'test/{stack,contract}/**/$1' '{infra,shared-types,handlers,local}/test/**/$1'
# Tests of retries after a receiver's or a function's failure. They mostly wait, and do not depend on the table engine.
RETRY_TESTS = tries again when|signed token|receiver|response is slow|failed batches|poison message|by an outage
INSTALLED := node_modules/.package-lock.json

.PHONY: help install dev token test test-slow test-unit test-browser test-firefox test-engine test-clients test-package test-release test-deploy test-grants test-fuzz test-soak lint format bench soak \
	up preview destroy smoke redrive

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-13s %s\n", $$1, $$2 }' Makefile

install: $(INSTALLED) ## Install the dependencies; every other target does so when needed

# Its output goes to stderr, so that `make -s token` prints a token and nothing else.
$(INSTALLED): package-lock.json
	@echo 'Installing dependencies...' >&2
	@npm ci --include=dev --loglevel=error >&2
	@touch $@

# These are npm projects of their own, so that only the targets that need their libraries install them.
bench/usual/$(INSTALLED) test/engine/$(INSTALLED) test/clients/$(INSTALLED): %/$(INSTALLED): %/package-lock.json
	@npm ci --prefix $* --include=dev --loglevel=error >&2

dev: $(INSTALLED) ## Run everything on this machine; ARGS="--port 3001 --no-client"
	@TODO_STACK_EXIT_WITH_PARENT=1 exec $(CLI) dev $(ARGS)

token: $(INSTALLED) ## Print a local access token; NAME=alice ARGS=--admin
	@$(CLI) token '$(NAME)' $(ARGS)

test: $(INSTALLED) ## Run the unit, infra and black-box tests; ARGS="--grep paging" FULL=1
	$(BUNDLE_ONCE) && $(PARALLEL_MOCHA) --jobs 4 --ignore '**/*.slow.test.ts' $(call TEST_FILES,*.test.ts) $(ARGS)
	$(if $(ARGS),,$(MOCHA) test/coverage/routes.test.ts)

test-slow: $(INSTALLED) ## Run the tests that take long by nature, such as models and crashes; FULL=1
	$(BUNDLE_ONCE) && $(PARALLEL_MOCHA) --jobs 4 $(call TEST_FILES,*.slow.test.ts) $(ARGS)

test-unit: $(INSTALLED) ## Run only the tests that need no stack
	$(MOCHA) --parallel --jobs 2 --reporter dot --ignore '**/*.slow.test.ts' '{shared-types,handlers,local}/test/**/*.test.ts' $(ARGS)

test-grants: $(INSTALLED) ## After `make test test-slow`: fail on an IAM action that no test used
	$(MOCHA) test/coverage/grants.test.ts

test-browser: $(INSTALLED) ## Drive the app in Chromium, from PATH or CHROMIUM=
	$(BUNDLE_ONCE) && $(PARALLEL_MOCHA) --jobs 2 'test/browser/**/*.test.ts' $(ARGS)

test-firefox: $(INSTALLED) ## Sign in, add and work offline in Firefox, from PATH or FIREFOX=
	$(BUNDLE_ONCE) && $(MOCHA) 'test/firefox/*.test.ts' $(ARGS)

test-engine: $(INSTALLED) test/engine/$(INSTALLED) ## Run the contract and event suites on DynamoDB Local; needs Java 17
	$(BUNDLE_ONCE) && $(PARALLEL_MOCHA) --require test/engine/dynamodb-local.ts --ignore '**/{crash,replay}.slow.test.ts' \
		'test/{contract,stack/events,engine}/*.test.ts' $(or $(ARGS),$(if $(FULL),,--invert --grep '$(RETRY_TESTS)'))

test-clients: $(INSTALLED) test/clients/$(INSTALLED) ## Try MCP's official clients, and one generated from OpenAPI
	$(BUNDLE_ONCE) && $(MOCHA) 'test/clients/*.test.ts' $(ARGS)

test-package: $(INSTALLED) ## Pack the project, install it elsewhere and run it
	$(MOCHA) 'test/package/*.test.ts' $(ARGS)

test-release: $(INSTALLED) ## Check that what earlier releases stored and offered still works; needs git's history
	$(BUNDLE_ONCE) && $(PARALLEL_MOCHA) --jobs 2 --require test/release/setup.ts \
		test/release/data.test.ts test/release/resources.test.ts 'test/release/!(data|resources).test.ts' $(ARGS)

test-deploy: $(INSTALLED) ## Rehearse deployments with the Pulumi CLI, the AWS provider and moto; needs micromamba
	$(BUNDLE_ONCE) && $(PARALLEL_MOCHA) --jobs 4 --timeout 600000 --require test/deploy/setup.ts \
		'test/deploy/*.test.ts' $(ARGS)

lint: $(INSTALLED) bench/usual/$(INSTALLED) ## Check formatting, lint rules, import directions and types
	$(BIN)/biome check --error-on-warnings .
	$(BIN)/depcruise $(addsuffix /src,shared-types sdk handlers infra local cli client) handlers/bundler infra/index.ts client/worker
	$(BIN)/tsc --project .
	$(BIN)/tsc --project bench/usual

format: $(INSTALLED) ## Fix what the formatter and the linter can
	$(BIN)/biome check --write .

bench: $(INSTALLED) bench/usual/$(INSTALLED) ## Measure the bundles against the usual stack; ARGS=--json
	@node bench/main.ts $(ARGS)

test-fuzz: $(INSTALLED) ## Fuzz quick add, search, commands and the outline readers; SEED=7 CASES=10000
	$(MOCHA) 'test/fuzz/*.test.ts' $(ARGS)

test-soak: $(INSTALLED) ## Run a short soak, and see it fail when each guarantee is broken
	$(BUNDLE_ONCE) && $(RECORD_ONCE) $(MOCHA) 'test/soak/*.test.ts' $(ARGS)

soak: $(INSTALLED) ## Run 100,000 requests under faults; ARGS="--requests 5000 --seed 7"
	@node test/soak/main.ts $(ARGS)

up: $(INSTALLED) ## Deploy to AWS; STACK=dev
	pulumi stack select --create $(STACK)
	pulumi up --stack $(STACK) $(ARGS)

preview: $(INSTALLED) ## Show what `make up` would change; STACK=dev
	pulumi stack select --create $(STACK)
	pulumi preview --stack $(STACK) $(ARGS)

destroy: $(INSTALLED) ## Delete a stack from AWS, with its data; STACK=dev
	pulumi destroy --stack $(STACK) $(ARGS)

smoke: $(INSTALLED) ## Check a deployed stack; STACK=dev, with the token in TODO_STACK_TOKEN
	@url=$$(pulumi stack output apiUrl --stack $(STACK)) && $(CLI) smoke "$$url" $(if $(TOKEN),--token "$$TOKEN") $(ARGS)

redrive: $(INSTALLED) ## Replay a deployed stack's dead letters; STACK=dev
	@pulumi stack output --json --stack $(STACK) | $(CLI) redrive --outputs -
