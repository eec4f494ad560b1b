import type { Type } from '@angular/core';

/** Components that are loaded on demand, to keep them out of the initial bundle. */
export const LAZY_COMPONENTS = {
  menu: async () => (await import('../menu/todo-menu')).TodoMenu,
  selectionBar: async () => (await import('../menu/selection-bar')).SelectionBar,
  calendar: async () => (await import('../calendar/calendar')).Calendar,
  keyList: async () => (await import('../shortcuts/key-list')).KeyList,
} satisfies Record<string, () => Promise<Type<unknown>>>;
