// A Node binary that was compiled without Rust has no Temporal. The bundles and the app each have a check of their own.

import { createRequire } from 'node:module';

if (!('Temporal' in globalThis)) createRequire(import.meta.url)('temporal-polyfill/global');
