/** Control characters, line separators and bidirectional formatting characters. */
const CONTROL_CHARACTERS = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

/** Replaces control characters with spaces, so that untrusted `text` cannot send escape sequences to a terminal. */
export function sanitizeForTerminal(text: string): string {
  return text.replace(CONTROL_CHARACTERS, ' ');
}

/** Serializes `value` with all `CONTROL_CHARACTERS` escaped. `JSON.stringify` escapes only some of them. */
export function formatTerminalSafeJson(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(CONTROL_CHARACTERS, (character) =>
    character === '\n' ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
