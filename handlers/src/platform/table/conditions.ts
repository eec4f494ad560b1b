import type { Key } from './keys.ts';

/** The names of an item's attributes. */
type AttributeName<T> = keyof T & string;

/** Allocates the placeholders for attribute names and values in one call's expressions. */
export interface PlaceholderBinder<Names = string> {
  name: (attribute: Names) => string;
  value: (value: unknown) => string;
}

/**
 * A condition on an item, as a function that renders a DynamoDB expression. The builders below infer `T` from the
 * contextual type, so a condition that is assigned to a variable needs a type annotation.
 */
export type Condition<T> = (bind: PlaceholderBinder<AttributeName<T>>, parentOperator?: 'AND' | 'OR') => string;

type Operand<T> = Condition<NoInfer<T>> | undefined;

/** False for a missing attribute, whatever the operator. */
export function compareAttribute<T, K extends AttributeName<T>>(
  attribute: K,
  operator: '=' | '<' | '<=' | '>' | '>=',
  value: NoInfer<NonNullable<T[K]>>,
): Condition<T> {
  return (bind) => `${bind.name(attribute)} ${operator} ${bind.value(value)}`;
}

export function equals<T, K extends AttributeName<T>>(attribute: K, value: NoInfer<NonNullable<T[K]>>): Condition<T> {
  return compareAttribute<T, K>(attribute, '=', value);
}

/** True if `attribute` still has `value`, or is still missing if `value` is null or undefined. */
export function attributeUnchanged<T, K extends AttributeName<T>>(attribute: K, value: NoInfer<T[K]>): Condition<T> {
  return value === undefined || value === null ? attributeNotExists(attribute) : equals<T, K>(attribute, value);
}

export function beginsWith<T, K extends AttributeName<T>>(attribute: K, prefix: NoInfer<T[K]> & string): Condition<T> {
  return (bind) => `begins_with(${bind.name(attribute)}, ${bind.value(prefix)})`;
}

export function attributeExists<T>(attribute: NoInfer<AttributeName<T>>): Condition<T> {
  return (bind) => `attribute_exists(${bind.name(attribute)})`;
}

export function attributeNotExists<T>(attribute: NoInfer<AttributeName<T>>): Condition<T> {
  return (bind) => `attribute_not_exists(${bind.name(attribute)})`;
}

export const EXISTS: Condition<Key> = attributeExists('pk');
export const ABSENT: Condition<Key> = attributeNotExists('pk');

export function not<T>(condition: Condition<NoInfer<T>>): Condition<T> {
  return (bind) => `NOT (${condition(bind)})`;
}

/** Undefined operands are skipped. Returns undefined if no operand remains. */
export function and<T>(first: Condition<NoInfer<T>>, ...rest: Operand<T>[]): Condition<T>;
export function and<T>(...operands: Operand<T>[]): Condition<T> | undefined;
export function and<T>(...operands: Operand<T>[]): Condition<T> | undefined {
  return joinConditions('AND', operands);
}

export function or<T>(first: Condition<NoInfer<T>>, ...rest: Operand<T>[]): Condition<T>;
export function or<T>(...operands: Operand<T>[]): Condition<T> | undefined;
export function or<T>(...operands: Operand<T>[]): Condition<T> | undefined {
  return joinConditions('OR', operands);
}

function joinConditions<T>(operator: 'AND' | 'OR', optionalOperands: Operand<T>[]): Condition<T> | undefined {
  const operands = optionalOperands.filter((operand) => operand !== undefined);
  if (operands.length < 2) return operands[0];
  return (bind, parentOperator = operator) => {
    const text = operands.map((operand) => operand(bind, operator)).join(` ${operator} `);
    // DynamoDB rejects redundant parentheses, so only the necessary ones are added.
    return parentOperator === operator ? text : `(${text})`;
  };
}
