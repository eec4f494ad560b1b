/** A range of a string. `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

/**
 * Replaces each character in `spans` with \0, so that it is not parsed again and no index changes. Spans may overlap.
 */
export function maskSpans(text: string, spans: readonly Span[]): string {
  const codeUnits = text.split('');
  for (const { start, end } of spans) codeUnits.fill('\0', start, end);
  return codeUnits.join('');
}

/** Removes `spans` from `line`, with the punctuation that only separated them. `spans` must be in order. */
export function removeSpans(line: string, spans: readonly Span[]): string {
  let title = line.slice(0, spans[0]?.start).trim();
  spans.forEach(({ end }, index) => {
    let next = line.slice(end, spans[index + 1]?.start).trimEnd();
    if (title.endsWith('(') && next.startsWith(')')) [title, next] = [title.slice(0, -1).trimEnd(), next.slice(1)];
    if (title === '') next = next.replace(/^(?:[\s,;:]|[.–—-](?!\S))+/, '');
    const isLast = index === spans.length - 1 && next === '';
    if (isLast || /^\s*(?:[,;.!?]|[–—-]\s)/.test(next)) title = trimTrailingSeparator(title);
    title += next;
  });
  return title;
}

function trimTrailingSeparator(text: string): string {
  let end = text.length;
  while (end > 0 && /[\s,;:]$|\s[–—-]$/.test(text.slice(Math.max(0, end - 2), end))) end--;
  return text.slice(0, end);
}
