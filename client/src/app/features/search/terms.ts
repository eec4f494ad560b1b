import type { Suggestion } from '../../ui/suggestions';

function createSuggestion(text: string, label: string, icon: string): Suggestion {
  return { text, label, icon, detail: text.trim() };
}

/** The suggestions for an empty term. One without a trailing space leads to further suggestions. */
export const INITIAL_SUGGESTIONS = [
  createSuggestion('#', 'In a list or category', 'folder-outline'),
  createSuggestion('@', 'With a tag', 'pricetag-outline'),
  createSuggestion('+', 'Assigned to', 'person-outline'),
  createSuggestion('due:', 'By date', 'calendar-clear-outline'),
  createSuggestion('p1 ', 'High priority', 'flag-outline'),
  createSuggestion('is:done ', 'Done', 'checkmark-circle-outline'),
  createSuggestion('completed:', 'By when it was done', 'checkmark-circle-outline'),
  createSuggestion('is:', 'Repeating, or a subtask', 'repeat'),
  createSuggestion('or ', 'Either of two', 'options-outline'),
  createSuggestion('-', 'Without', 'close'),
];

export const FILTER_SUGGESTIONS = [
  createSuggestion('due:today ', 'Today', 'today-outline'),
  createSuggestion('due:tomorrow ', 'Tomorrow', 'calendar-clear-outline'),
  createSuggestion('due:overdue ', 'Overdue', 'alert-circle-outline'),
  createSuggestion('due:<="in 7 days" ', 'Within a week', 'calendar-outline'),
  createSuggestion('due:"this week" ', 'This week', 'calendar-outline'),
  createSuggestion('due:"next week" ', 'Next week', 'calendar-outline'),
  createSuggestion('due:none ', 'No date', 'close'),
  createSuggestion('deadline:<="next week" ', 'Deadline by the end of next week', 'flag-outline'),
  createSuggestion('completed:today ', 'Done today', 'checkmark-circle-outline'),
  createSuggestion('completed:"last 7 days" ', 'Done in the last 7 days', 'checkmark-circle-outline'),
  createSuggestion('created:"last 7 days" ', 'Added in the last 7 days', 'add'),
  createSuggestion('by:me ', 'Done by you', 'person-outline'),
  createSuggestion('is:repeating ', 'Repeating', 'repeat'),
  createSuggestion('is:subtask ', 'A subtask', 'add'),
  createSuggestion('is:done ', 'Done', 'checkmark-circle-outline'),
  createSuggestion('is:open ', 'Open', 'file-tray-outline'),
];

export const UNASSIGNED_SUGGESTION: Suggestion = { text: '+nobody ', label: 'Nobody', icon: 'close' };
