// The search that the API and the app share. It is pure, and a separate entry point because it loads the date grammar.

export { createSearchMatcher, getSearchableText, type SearchableTodo, type SearchContext } from './match.ts';
export { parseSearch, type Search, type SearchOptions, type SearchProblem } from './parse.ts';
export { suggestSearch } from './suggest.ts';
