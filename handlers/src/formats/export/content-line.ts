const MAX_OCTETS = 75;

/** Writes one iCalendar property, folded as RFC 5545 asks: by octets, and never inside a character. */
export function formatContentLine(name: string, value: string): string {
  const bytes = Buffer.from(`${name}:${value}`);
  const segments: string[] = [];
  for (let start = 0; start < bytes.length;) {
    // A continuation spends one octet on its leading space.
    let end = start + (start === 0 ? MAX_OCTETS : MAX_OCTETS - 1);
    while (isContinuationByte(bytes[end])) end--;
    segments.push(bytes.toString('utf8', start, end));
    start = end;
  }
  return `${segments.join('\r\n ')}\r\n`;
}

/** Writes a property of type TEXT, with one value or a list of them. */
export function formatTextLine(name: string, ...texts: string[]): string {
  return formatContentLine(name, texts.map(escapeText).join(','));
}

/** TEXT has no way to hold control characters other than tab and line feed. */
function escapeText(text: string): string {
  return text
    .replace(/[\\;,]/g, '\\$&')
    .replace(/\r\n?|\n/g, '\\n')
    .replace(/[^\P{Cc}\t]/gu, '');
}

export function formatComponent(name: string, lines: readonly string[]): string {
  return formatContentLine('BEGIN', name) + lines.join('') + formatContentLine('END', name);
}

function isContinuationByte(byte: number | undefined): boolean {
  return byte !== undefined && byte >> 6 === 0b10;
}
