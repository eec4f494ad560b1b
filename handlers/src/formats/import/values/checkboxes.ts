import type { Draft } from './draft.ts';

/** A checkbox in brackets or as a symbol, optionally in a block quote. "[x](" starts a link instead. */
const CHECKBOX = /^(?:>[ >]{0,9})?(?:[-*+] ?)?(?:\[([ xX✓✔]) ?\](?!\()|([☐⬜🔲❑☑☒✓✔✅✘])\uFE0F?)\s*(?!\uFE0F)(?=\S)/u;
const UNCHECKED = /[ ☐⬜🔲❑]/u;
const STRIKETHROUGH = /^~~([^~]+)~~$/;

export function startsWithCheckbox(text: string): boolean {
  return CHECKBOX.test(text);
}

/** Removes a checkbox or strikethrough from `description`, and sets `done` if it marks the todo as done. */
export function extractDoneMarker(draft: Draft): Draft {
  const [checkbox = '', bracketContent, symbol] = CHECKBOX.exec(draft.description) ?? [];
  const title = draft.description.slice(checkbox.length);
  const [, strikethroughText] = STRIKETHROUGH.exec(title) ?? [];
  const isChecked = !UNCHECKED.test(bracketContent ?? symbol ?? ' ');
  return {
    ...draft,
    description: strikethroughText ?? title,
    done: draft.done || isChecked || strikethroughText !== undefined,
  };
}
