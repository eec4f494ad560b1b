import { escapeMarkup } from '../lib/http.ts';
import type { ConsoleState } from './state.ts';

/** Polls the page and replaces the sections that changed, unless text is selected. */
export const REFRESH_SCRIPT = `setInterval(async () => {
  const response = await fetch('/').catch(() => undefined);
  document.body.classList.toggle('stopped', !response);
  if (!response || !getSelection().isCollapsed) return;
  const page = new DOMParser().parseFromString(await response.text(), 'text/html');
  for (const next of page.querySelectorAll('section')) {
    const shown = document.getElementById(next.id);
    if (shown.innerHTML === next.innerHTML) continue;
    const { scrollTop } = shown.lastElementChild;
    shown.replaceChildren(...next.childNodes);
    shown.lastElementChild.scrollTop = scrollTop;
  }
}, 1500);`;

const STYLE = `
:root { color-scheme: light dark; font: 14px/1.45 system-ui, sans-serif; --dim: light-dark(#5b6172, #a0a6b8); --line: light-dark(#e3e5ec, #2c303c) }
body { margin: 0 auto; max-width: 90rem; padding: 1rem 1.5rem; background: light-dark(#f4f5f9, #12141a) }
header { display: flex; flex-wrap: wrap; gap: .25rem 1.25rem; align-items: baseline; margin-bottom: 1rem }
h1 { margin: 0 auto 0 0; font-size: 1.3rem } h2 { margin: 0; padding: .7rem 1rem; font-size: 1rem }
.stopped h1::after { content: ' (stopped)'; color: var(--dim) }
a { color: light-dark(#4338ca, #a5b4fc) }
main { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fit, minmax(min(34rem, 100%), 1fr)) }
section { min-width: 0; border: 1px solid var(--line); border-radius: .75rem; background: light-dark(#fff, #1b1e27); overflow: hidden }
section > div { max-height: 22rem; overflow: auto } section p { margin: 0 1rem 1rem; color: var(--dim) }
table { width: 100%; border-collapse: collapse }
th, td { padding: .3rem 1rem; border-top: 1px solid var(--line); text-align: left; vertical-align: top; white-space: nowrap }
th, small { color: var(--dim); font-weight: 500 }
td:last-child { width: 100%; white-space: pre-wrap; overflow-wrap: anywhere; font: 12px/1.7 ui-monospace, monospace }
.bad { color: light-dark(#b91c1c, #fca5a5) }`;

type Row = { cells: (string | number | undefined)[]; isError?: boolean };

function renderSection(title: string, emptyMessage: string, columns: string[], rows: Row[]): string {
  const renderRow = (tag: string, { cells, isError }: Row): string =>
    `<tr${isError ? ' class="bad"' : ''}>${cells.map((cell) => `<${tag}>${escapeMarkup(String(cell ?? ''))}</${tag}>`).join('')}</tr>`;
  const table = `<div tabindex="0"><table>${renderRow('th', { cells: columns })}${rows.map((row) => renderRow('td', row)).join('')}</table></div>`;
  return `<section id="${title.replace(/\W/g, '')}"><h2>${title} <small>${rows.length}</small></h2>${rows.length > 0 ? table : `<p>${emptyMessage}</p>`}</section>`;
}

function formatTime(timestamp: number): string {
  return new Date(timestamp).toTimeString().slice(0, 8);
}

export function renderConsolePage(state: ConsoleState): string {
  const links = Object.entries(state.links).flatMap(([name, url]) =>
    url ? `<a href="${escapeMarkup(url)}">${name}</a>` : [],
  );
  const resourcesByKind = Map.groupBy(state.resources, ({ kind, inert }) => (inert ? `${kind} (inert)` : kind));
  const sections = [
    renderSection(
      'Requests',
      'None yet.',
      ['Time', 'Status', 'ms', 'Request'],
      state.requests.map(({ at, status, ms, method, path, requestId, error }) => ({
        cells: [formatTime(at), status, ms, [`${method} ${path}  ${requestId}`, error].filter(Boolean).join('\n')],
        isError: status >= 500,
      })),
    ),
    renderSection(
      'Invocations',
      'None yet.',
      ['Time', 'Function', 'ms', 'Logs'],
      state.invocations.map(({ at, function: name, ms, cold, logs, error, stack }) => ({
        cells: [
          formatTime(at),
          name,
          `${Math.round(ms)}${cold ? ' cold' : ''}`,
          [...logs, stack ?? error].filter(Boolean).join('\n'),
        ],
        isError: error !== undefined,
      })),
    ),
    renderSection(
      'IAM denials',
      'Every call so far was allowed.',
      ['Time', 'Caller', 'Missing action', 'Resource'],
      state.denials.map(({ at, principal, action, resource }) => ({
        cells: [formatTime(at), principal, action, resource],
        isError: true,
      })),
    ),
    renderSection(
      'E-mail and SMS',
      'Messages are captured here, and never sent.',
      ['Time', 'Channel', 'To', 'Message'],
      state.messages.map(({ at, channel, to, subject, text }) => ({
        cells: [formatTime(at), channel, to, [subject, text].filter(Boolean).join('\n')],
      })),
    ),
    renderSection(
      'Queues',
      'The program has none.',
      ['Queue', 'Waiting', 'In flight', 'Delayed'],
      state.queues.map(({ name, visible, inFlight, delayed }) => ({ cells: [name, visible, inFlight, delayed] })),
    ),
    renderSection(
      'Dead letters',
      'None. Any that turn up are replayed automatically, or by "todo-stack redrive".',
      ['Source', 'Content'],
      [
        ...state.deadLetters.map(({ queue, body }) => ({ cells: [queue, body], isError: true })),
        ...state.failedBatches.map((key) => ({ cells: ['stream', key], isError: true })),
      ],
    ),
    renderSection(
      'Resources',
      'The program has none.',
      ['Kind', 'Count', 'Names'],
      [...resourcesByKind].map(([kind, resources]) => ({
        cells: [kind, resources.length, resources.map(({ name }) => name).join(', ')],
      })),
    ),
  ];
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>todo-stack console</title><link rel="icon" href="data:,"><style>${STYLE}</style>
<header><h1>todo-stack console</h1>${links.join('')}</header><main>${sections.join('')}</main><script>${REFRESH_SCRIPT}</script></html>`;
}
