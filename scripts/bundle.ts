import { buildFunctionBundles } from '@todo-stack/handlers/bundler';
import { FUNCTION_NAMES } from '@todo-stack/shared-types';

// Prints the functions' bundles, for TODO_STACK_BUNDLES.
process.stdout.write(JSON.stringify([...(await buildFunctionBundles(FUNCTION_NAMES))]));
