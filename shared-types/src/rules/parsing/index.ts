// Parses todos, dates and repeats from English text, for quick add, the app's editor and imports. It is pure, and a
// separate entry point because of its size and its dependencies.
//
// Quick add runs these stages:
// 1. markers.ts and marker-fields.ts parse markers such as "#home" and "p1".
// 2. tokens.ts matches the grammar rules, and phrase.ts groups adjacent tokens into phrases.
// 3. due-candidates.ts drops the phrases that belong to the title, and find-due.ts selects among the rest.
// 4. due.ts resolves the selected components to a date.

export { type DateTextOptions, parseDateText } from './date-text.ts';
export { describeRepeat } from './describe.ts';
export type { DateOrder } from './grammar.ts';
export { needsPersonalCategories, type PartKind } from './marker-fields.ts';
export { type NamedList, normalizeName } from './names.ts';
export {
  parseQuickAdd,
  type QuickAddNote,
  type QuickAddOptions,
  type QuickAddPart,
  type QuickAddResult,
  type QuickAddTodo,
} from './quick-add.ts';
export type { Span } from './span.ts';
export { type ParsedSchedule, parseSchedule } from './when.ts';
