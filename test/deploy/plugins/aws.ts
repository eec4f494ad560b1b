// A mock of Pulumi's AWS plugin. It creates nothing, and returns the same outputs as the local runtime.

import { Server } from '@grpc/grpc-js';
import plugin from '@pulumi/pulumi/proto/plugin_pb.js';
import service from '@pulumi/pulumi/proto/provider_grpc_pb.js';
import provider from '@pulumi/pulumi/proto/provider_pb.js';
import { bindGrpc, createUnaryHandler } from '../../../local/src/lib/grpc.ts';
import { Empty, Struct } from '../../../local/src/program/protobuf.ts';
import { computeResourceOutputs, invokeProviderFunction } from '../../../local/src/program/provider.ts';

/** Simulates the region of the deployer's AWS profile. */
const DEFAULT_REGION = 'us-east-1';
let region = '';

/** In a preview, the engine treats omitted outputs as unknown. */
function computeResourceState(urn, properties, isPreview) {
  const inputs = properties.toJavaScript();
  const [, , types, name] = urn.split('::');
  const outputs = isPreview ? {} : computeResourceOutputs(urn, types.split('$').at(-1), name, inputs, region);
  return { id: outputs.id ?? '', properties: Struct.fromJavaScript({ ...inputs, ...outputs }) };
}

const acceptInputs = createUnaryHandler((request) => new provider.CheckResponse().setInputs(request.getNews()));
// With an empty diff, the engine compares the inputs itself. Only the real provider knows what forces a replacement.
const returnEmptyDiff = createUnaryHandler(() => new provider.DiffResponse());

const server = new Server();
server.addService(service.ResourceProviderService, {
  getPluginInfo: createUnaryHandler(() => new plugin.PluginInfo()),
  checkConfig: acceptInputs,
  diffConfig: returnEmptyDiff,
  configure: createUnaryHandler((request) => {
    region = request.getArgs().toJavaScript().region ?? DEFAULT_REGION;
    // The mock does not accept secrets, so the engine itself marks the corresponding outputs as secret.
    return new provider.ConfigureResponse().setSupportspreview(true);
  }),
  invoke: createUnaryHandler((request) => {
    const result = invokeProviderFunction(request.getTok(), request.getArgs().toJavaScript(), region);
    return new provider.InvokeResponse().setReturn(Struct.fromJavaScript(result));
  }),
  check: acceptInputs,
  diff: returnEmptyDiff,
  create: createUnaryHandler((request) => {
    const { id, properties } = computeResourceState(request.getUrn(), request.getProperties(), request.getPreview());
    return new provider.CreateResponse().setId(id).setProperties(properties);
  }),
  update: createUnaryHandler((request) =>
    new provider.UpdateResponse().setProperties(
      computeResourceState(request.getUrn(), request.getNews(), false).properties,
    ),
  ),
  delete: createUnaryHandler((request) => {
    const { deletionProtectionEnabled, deletionProtection } = request.getProperties().toJavaScript();
    if (deletionProtectionEnabled || deletionProtection === 'ACTIVE') throw new Error('Deletion protection is on');
    return new Empty();
  }),
  cancel: createUnaryHandler(() => new Empty()),
});
console.log(await bindGrpc(server));
