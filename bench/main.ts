import { parseArgs } from 'node:util';
import { formatAppReport, measureApp } from './app/measure.ts';
import { computeBill } from './cost/bill.ts';
import { countUsage } from './cost/count.ts';
import { formatCostReport } from './cost/report.ts';
import { formatDumpReport, measureDump } from './dump/measure.ts';
import { measureSpeed } from './speed/measure.ts';
import { formatProfileReport, measureProfiles } from './speed/profile.ts';
import { formatSpeedReport } from './speed/report.ts';

const { values } = parseArgs({
  options: {
    json: { type: 'boolean' },
    cost: { type: 'boolean' },
    app: { type: 'boolean' },
    dump: { type: 'boolean' },
    profile: { type: 'boolean' },
  },
});

function printMetrics<Metrics>(metrics: Metrics, formatReport: (metrics: Metrics) => string): void {
  console.log(values.json ? JSON.stringify(metrics, undefined, 2) : formatReport(metrics));
}

if (values.cost)
  printMetrics(
    { live: computeBill(await countUsage(true)), polling: computeBill(await countUsage(false)) },
    formatCostReport,
  );
else if (values.app) printMetrics(await measureApp(), formatAppReport);
else if (values.dump) printMetrics(await measureDump(), formatDumpReport);
else if (values.profile) printMetrics(await measureProfiles(), formatProfileReport);
else printMetrics(await measureSpeed(), formatSpeedReport);
