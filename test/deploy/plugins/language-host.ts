// Replaces Pulumi's Node language host, which conda-forge's CLI package lacks. It starts the SDK's real runner.

import { Server } from '@grpc/grpc-js';
import service from '@pulumi/pulumi/proto/language_grpc_pb.js';
import language from '@pulumi/pulumi/proto/language_pb.js';
import plugin from '@pulumi/pulumi/proto/plugin_pb.js';
import { bindGrpc, createUnaryHandler } from '../../../local/src/lib/grpc.ts';
import { readProject } from '../../../local/src/program/project.ts';
import { runProgram } from '../../../local/src/program/runner.ts';

/** The runner's exit code when it has already reported the error to the engine. */
const ERROR_REPORTED_EXIT_CODE = 32;

async function handleRunRequest(request) {
  const root = request.getInfo().getRootDirectory();
  const { code, output } = await runProgram({
    project: readProject(root),
    root,
    pwd: request.getPwd(),
    stack: request.getStack(),
    config: Object.fromEntries(request.getConfigMap().entries()),
    preview: request.getDryrun(),
    monitor: request.getMonitorAddress(),
    engine: process.argv.at(-1),
  });
  process.stderr.write(output);
  const response = new language.RunResponse().setBail(code === ERROR_REPORTED_EXIT_CODE);
  return code === 0 || code === ERROR_REPORTED_EXIT_CODE
    ? response
    : response.setError(`The program exited with code ${code}`);
}

const server = new Server();
server.addService(service.LanguageRuntimeService, {
  getPluginInfo: createUnaryHandler(() => new plugin.PluginInfo()),
  getRequiredPlugins: createUnaryHandler(() => new language.GetRequiredPluginsResponse()),
  run: createUnaryHandler(handleRunRequest),
});
console.log(await bindGrpc(server));
