import { type FunctionName, type FunctionVariableName, VARIABLES, type VariableValue } from '@todo-stack/shared-types';
import * as v from 'valibot';

export type EnvironmentReader<F extends FunctionName> = <Name extends FunctionVariableName<F>>(
  name: Name,
) => VariableValue<Name>;

/** Returns a reader that is typed to accept only the variables that the contract declares for `functionName`. */
export function createEnvironmentReader<F extends FunctionName>(functionName: F): EnvironmentReader<F> {
  return (name) => {
    const text = process.env[name];
    if (text === undefined) throw new Error(`${functionName} has no environment variable ${name}`);
    const schema = VARIABLES[name];
    return v.parse(schema, schema.type === 'string' ? text : JSON.parse(text));
  };
}
