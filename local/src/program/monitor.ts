import { Server } from '@grpc/grpc-js';
import engineService from '@pulumi/pulumi/proto/engine_grpc_pb.js';
import engine from '@pulumi/pulumi/proto/engine_pb.js';
import provider from '@pulumi/pulumi/proto/provider_pb.js';
import monitorService from '@pulumi/pulumi/proto/resource_grpc_pb.js';
import monitor from '@pulumi/pulumi/proto/resource_pb.js';
import { COMPONENT_TYPE } from '@todo-stack/shared-types';
import { bindGrpc, createUnaryHandler } from '../lib/grpc.ts';
import { LOOPBACK } from '../lib/http.ts';
import { Empty, Struct } from './protobuf.ts';
import { computeResourceOutputs, getResourceKind, invokeProviderFunction, type Properties } from './provider.ts';
import { containsSecret, decodeProperties, findSourceMaps } from './wire-format.ts';

const STACK_TYPE = 'pulumi:pulumi:Stack';
/** Physical names always derive from this project name, so that a custom program can reuse a data directory. */
const BUILT_IN_PROJECT = 'todo-stack';

/** Versions of Pulumi's SDK use different classes for an invoke's response, with the same wire format. */
const MONITOR_SERVICE = {
  ...monitorService.ResourceMonitorService,
  invoke: {
    ...monitorService.ResourceMonitorService.invoke,
    responseSerialize: (result: provider.InvokeResponse): Buffer => Buffer.from(result.serializeBinary()),
  },
};

export interface Resource {
  urn: string;
  /** Like `lambda/function`. */
  kind: string;
  type: string;
  logicalName: string;
  /** The resource's arguments, as the program passed them. */
  inputs: Properties;
  /** `inputs`, plus the outputs that AWS would compute. */
  state: Properties;
  /** The URNs that must exist first. */
  dependencies: string[];
  secretInputs: string[];
  protect: boolean;
  /** For a function, the paths of its files' source maps. */
  sourceMaps: Record<string, string>;
}

export interface Recording {
  resources: Resource[];
  outputs: Properties;
  /** The outputs of each `TodoApi`, which a program need not export. */
  components: Properties[];
  errors: string[];
  warnings: string[];
}

export interface MonitorOptions {
  project: string;
  stack: string;
  region: string;
  /** The program's working directory. */
  workingDirectory: string;
  /** Leaves every output unknown, as in the preview of a first `pulumi up`. */
  preview: boolean;
}

/** Starts a mock Pulumi engine, which records the resources that a program registers and creates none. */
export async function startMonitor(
  options: MonitorOptions,
): Promise<{ address: string; recording: Recording; stop(): void }> {
  const recording: Recording = { resources: [], outputs: {}, components: [], errors: [], warnings: [] };
  const urns = new Set<string>();

  async function registerResource(request: monitor.RegisterResourceRequest): Promise<monitor.RegisterResourceResponse> {
    const [type, logicalName] = [request.getType(), request.getName()];
    const parentType = request.getParent().split('::')[2];
    const qualifiedType = parentType && parentType !== STACK_TYPE ? `${parentType}$${type}` : type;
    const buildUrn = (project: string): string =>
      `urn:pulumi:${options.stack}::${project}::${qualifiedType}::${logicalName}`;
    const urn = buildUrn(options.project);
    if (urns.has(urn)) throw new Error(`Duplicate resource URN ${urn}; give it a unique name`);
    urns.add(urn);
    const response = new monitor.RegisterResourceResponse().setUrn(urn);
    // A remote component needs a provider plugin. It is recorded as a resource, so that `Deployment` reports it with
    // the other unsupported resources.
    if (!request.getCustom() && !request.getRemote()) return response;

    const encodedInputs = request.getObject()?.toJavaScript() ?? {};
    const inputs = await decodeProperties(encodedInputs, options.workingDirectory);
    const outputs = options.preview
      ? {}
      : computeResourceOutputs(buildUrn(BUILT_IN_PROJECT), type, logicalName, inputs, options.region);
    recording.resources.push({
      urn,
      kind: getResourceKind(type),
      type,
      logicalName,
      inputs,
      state: { ...inputs, ...outputs },
      dependencies: request.getDependenciesList(),
      secretInputs: Object.keys(encodedInputs).filter((key) => containsSecret(encodedInputs[key])),
      protect: request.getProtect() ?? false,
      sourceMaps: findSourceMaps(encodedInputs.code, options.workingDirectory),
    });
    const state = Struct.fromJavaScript(JSON.parse(JSON.stringify({ ...encodedInputs, ...outputs })));
    return response.setId(String(outputs.id ?? '')).setObject(state);
  }

  const server = new Server();
  server.addService(MONITOR_SERVICE, {
    supportsFeature: createUnaryHandler((request: monitor.SupportsFeatureRequest) =>
      new monitor.SupportsFeatureResponse().setHassupport(['secrets', 'aliasSpecs'].includes(request.getId())),
    ),
    registerResource: createUnaryHandler(registerResource),
    registerResourceOutputs: createUnaryHandler(async (request: monitor.RegisterResourceOutputsRequest) => {
      const type = request.getUrn().split('::')[2]?.split('$').at(-1);
      const outputs = await decodeProperties(request.getOutputs()?.toJavaScript() ?? {}, options.workingDirectory);
      if (type === STACK_TYPE) recording.outputs = outputs;
      if (type === COMPONENT_TYPE) recording.components.push(outputs);
      return new Empty();
    }),
    invoke: createUnaryHandler(async (request: monitor.ResourceInvokeRequest) => {
      const args = await decodeProperties(request.getArgs()?.toJavaScript() ?? {}, options.workingDirectory);
      const result = invokeProviderFunction(request.getTok(), args, options.region);
      return new provider.InvokeResponse().setReturn(Struct.fromJavaScript(result));
    }),
    readResource: createUnaryHandler((request: monitor.ReadResourceRequest) => {
      throw new Error(
        `The local runtime cannot read ${request.getName()} (${request.getType()}), which is not the program's own. Create it in the program, or take its ARN from the configuration.`,
      );
    }),
  });
  server.addService(engineService.EngineService, {
    log: createUnaryHandler((request: engine.LogRequest) => {
      if (request.getSeverity() === engine.LogSeverity.ERROR) recording.errors.push(request.getMessage());
      if (request.getSeverity() === engine.LogSeverity.WARNING) recording.warnings.push(request.getMessage());
      return new Empty();
    }),
    setRootResource: createUnaryHandler(() => new engine.SetRootResourceResponse()),
  });
  return { address: `${LOOPBACK}:${await bindGrpc(server)}`, recording, stop: () => server.forceShutdown() };
}
