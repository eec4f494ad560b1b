/** Accepts only http:, https: and mailto: URLs, so that no link can run a script. */
export function parseSafeUrl(text: string): URL | undefined {
  try {
    const url = new URL(text);
    return ['http:', 'https:', 'mailto:'].includes(url.protocol) ? url : undefined;
  } catch {
    return undefined;
  }
}
