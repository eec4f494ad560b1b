const DURATION = /^([+-])?P(?=.*\d)(?:(\d+)W)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?)?$/i;
const UNIT_SECONDS = [604_800, 86_400, 3600, 60, 1];

/** The milliseconds of an iCalendar duration, such as -PT15M. */
export function readDuration(text: string): number | undefined {
  const match = DURATION.exec(text.trim());
  if (!match) return undefined;
  const seconds = UNIT_SECONDS.reduce((sum, unit, index) => sum + unit * Number(match[index + 2] ?? 0), 0);
  return (match[1] === '-' ? -1000 : 1000) * seconds;
}
