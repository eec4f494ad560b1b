import { expect } from 'chai';
import { Instance } from '../../local/src/lambda/instance.ts';
import { TaskDirectory } from '../../local/src/lambda/task.ts';
import { createTemporaryDirectory, getRecording } from '../support/recordings.ts';
import { FULL_CONFIG_BY_RELEASE } from './configs.ts';
import { describeLatestRelease } from './releases.ts';

/** Loads a bundle, as a cold start does, without invoking its handler. */
const LOADER_SOURCE = "require('./bundle.js'); exports.handler = async () => 'started';";

/** The variables that Lambda sets. No handler is invoked, so the endpoint is never used. */
const RUNTIME_ENVIRONMENT = {
  AWS_REGION: 'us-east-1',
  AWS_ACCESS_KEY_ID: 'dummy',
  AWS_SECRET_ACCESS_KEY: 'dummy',
  AWS_ENDPOINT_URL: 'http://127.0.0.1:0',
  AWS_EC2_METADATA_DISABLED: 'true',
};

describeLatestRelease(
  "in an upgrade, which changes a function's settings before its code, each bundle of",
  (release) => {
    it("starts under today's environment", async () => {
      const options = { stack: 'everything', config: FULL_CONFIG_BY_RELEASE[release.number] };
      const previous = await getRecording({ ...options, release });
      const current = await getRecording(options);
      const functions = previous.resources.filter(({ kind }) => kind === 'lambda/function');
      expect(functions).to.have.length.above(10);
      for (const { urn, logicalName, state: previousState } of functions) {
        const { state } = current.resources.find((resource) => resource.urn === urn);
        const { variables } = state.environment;
        expect(variables, logicalName).to.include.keys(Object.keys(previousState.environment.variables));
        const code = { ...previousState.code, 'bundle.js': previousState.code['index.js'], 'index.js': LOADER_SOURCE };
        const instance = new Instance(
          state,
          { ...RUNTIME_ENVIRONMENT, ...variables },
          new TaskDirectory({ code }, createTemporaryDirectory()).root,
        );
        const { outcome } = await instance.invoke('{}');
        await instance.kill('The test is over');
        expect(outcome, logicalName).to.eql({ result: '"started"' });
      }
    });
  },
);
