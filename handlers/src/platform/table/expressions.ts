import type { PlaceholderBinder } from './conditions.ts';
import { type Attributes, type ItemFields, toAttributes } from './items.ts';

/**
 * Attributes to write. `null` or an explicit `undefined` removes an optional attribute. An omitted one is unchanged.
 */
export type Patch<T> = {
  [K in keyof ItemFields<T>]?: ItemFields<T>[K] | (undefined extends ItemFields<T>[K] ? null : never);
};

export interface ItemChanges<T> {
  set?: Patch<T>;
  /** Attributes to write only where they are missing. */
  init?: Partial<ItemFields<T>>;
  /** Numbers to add. */
  add?: { [K in keyof T as number extends T[K] ? K : never]?: number };
}

export interface Placeholders {
  ExpressionAttributeNames?: Record<string, string>;
  ExpressionAttributeValues?: Attributes;
}

/**
 * Returns the result of `build` with exactly the placeholders that it used: DynamoDB rejects unused placeholders and
 * empty maps.
 */
export function buildExpressions<Expressions>(
  build: (bind: PlaceholderBinder) => Expressions,
): Expressions & Placeholders {
  const names: [string, string][] = [];
  const values: [string, unknown][] = [];
  function addPlaceholder<Value>(bindings: [string, Value][], prefix: string, value: Value): string {
    const placeholder = `${prefix}p${bindings.length}`;
    bindings.push([placeholder, value]);
    return placeholder;
  }
  const expressions = build({
    name: (name) => addPlaceholder(names, '#', name),
    value: (value) => addPlaceholder(values, ':', value),
  });
  return {
    ...expressions,
    ExpressionAttributeNames: names.length > 0 ? Object.fromEntries(names) : undefined,
    ExpressionAttributeValues: values.length > 0 ? toAttributes(Object.fromEntries(values)) : undefined,
  };
}

export function buildUpdateExpression(
  { set = {}, init = {}, add = {} }: { set?: object; init?: object; add?: object },
  bind: PlaceholderBinder,
): string {
  const clauses: Record<'SET' | 'REMOVE' | 'ADD', string[]> = { SET: [], REMOVE: [], ADD: [] };
  for (const [attribute, value] of Object.entries(set)) {
    if (value === undefined || value === null) clauses.REMOVE.push(bind.name(attribute));
    else clauses.SET.push(`${bind.name(attribute)} = ${bind.value(value)}`);
  }
  for (const [attribute, value] of Object.entries(init)) {
    const name = bind.name(attribute);
    clauses.SET.push(`${name} = if_not_exists(${name}, ${bind.value(value)})`);
  }
  for (const [attribute, value] of Object.entries(add))
    clauses.ADD.push(`${bind.name(attribute)} ${bind.value(value)}`);
  return Object.entries(clauses)
    .filter(([, parts]) => parts.length > 0)
    .map(([keyword, parts]) => `${keyword} ${parts.join(', ')}`)
    .join(' ');
}
