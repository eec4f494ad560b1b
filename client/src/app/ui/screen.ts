/** Uses the same phone breakpoint as the stylesheets. */
export function isNarrowScreen(): boolean {
  return matchMedia('(max-width: 599px)').matches;
}
