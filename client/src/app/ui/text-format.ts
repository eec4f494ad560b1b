/** "1 todo", "5,000 todos". */
export function formatCount(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

const MAX_QUOTE_LENGTH = 48;

/** Quotes `text` for use in a message, truncated to `MAX_QUOTE_LENGTH` characters. */
export function quoteText(text: string): string {
  const characters = [...text];
  return `“${characters.length > MAX_QUOTE_LENGTH ? `${characters.slice(0, MAX_QUOTE_LENGTH).join('')}…` : text}”`;
}
