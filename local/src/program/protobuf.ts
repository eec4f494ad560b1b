import { createRequire } from 'node:module';
import type * as empty from 'google-protobuf/google/protobuf/empty_pb.js';
import type * as struct from 'google-protobuf/google/protobuf/struct_pb.js';

// Pulumi's gRPC stubs cannot serialize a message class of another google-protobuf version, so these come from its copy.
const requireFromPulumi = createRequire(import.meta.resolve('@pulumi/pulumi'));

export const { Empty }: typeof empty = requireFromPulumi('google-protobuf/google/protobuf/empty_pb.js');
export const { Struct }: typeof struct = requireFromPulumi('google-protobuf/google/protobuf/struct_pb.js');
