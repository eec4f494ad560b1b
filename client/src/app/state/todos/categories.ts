import { computed, Injectable, inject } from '@angular/core';
import { RecordStore } from '../records/record-store';
import { TodoStore } from './todo-store';

export interface Category {
  name: string;
  /** How many of its todos are not done. */
  open: number;
}

const NAME_COLLATOR = new Intl.Collator(undefined, { numeric: true });

/** Distinguishable as small dots, in both the light and the dark theme. */
const COLORS = [
  '#e5484d',
  '#2f7de1',
  '#3da044',
  '#f0b400',
  '#a259d9',
  '#12b5cb',
  '#f07a22',
  '#f283c3',
  '#8d6e52',
  '#8b95a1',
];

/** The categories and tags that are in use, and the empty categories that have a record. */
@Injectable({ providedIn: 'root' })
export class Categories {
  private readonly store = inject(TodoStore);

  readonly records = inject(RecordStore).selectKind('category');

  readonly all = computed<Category[]>(() => {
    const counts = new Map(this.records().map(({ name }) => [name, 0]));
    for (const { category, done } of this.store.todos()) {
      if (category) counts.set(category, (counts.get(category) ?? 0) + (done ? 0 : 1));
    }
    return [...counts].map(([name, open]) => ({ name, open })).sort((a, b) => NAME_COLLATOR.compare(a.name, b.name));
  });

  /** The names of the categories in the personal list. */
  readonly personal = computed<string[]>(() => [
    ...new Set([
      ...this.records().flatMap(({ listId, name }) => (listId ? [] : name)),
      ...this.store.todos().flatMap(({ listId, category }) => (!listId && category) || []),
    ]),
  ]);

  /** Tags that differ only in letter case are merged. */
  readonly tags = computed<Category[]>(() => {
    const tagsByKey = new Map<string, Category>();
    for (const { tags, done } of this.store.todos()) {
      for (const name of tags ?? []) {
        const tag = tagsByKey.get(name.toLowerCase()) ?? { name, open: 0 };
        tagsByKey.set(name.toLowerCase(), { ...tag, open: tag.open + (done ? 0 : 1) });
      }
    }
    return [...tagsByKey.values()].sort((a, b) => NAME_COLLATOR.compare(a.name, b.name));
  });

  /** Without a colour in a record, a hash of the name selects one, so that all devices agree. A collision takes the next. */
  private readonly colors = computed(() => {
    const colors = new Map<string, string | undefined>();
    let unusedColors: string[] = [];
    for (const { name } of this.all()) {
      if (unusedColors.length === 0) unusedColors = [...COLORS];
      const assignedColor = [...COLORS.slice(hashToColorIndex(name)), ...COLORS].find((color) =>
        unusedColors.includes(color),
      );
      colors.set(name, assignedColor);
      unusedColors = unusedColors.filter((color) => color !== assignedColor);
    }
    for (const { name, color } of this.records()) if (color) colors.set(name, color);
    return colors;
  });

  getColor(name: string): string | undefined {
    return this.colors().get(name) ?? COLORS[hashToColorIndex(name)];
  }
}

function hashToColorIndex(name: string): number {
  return [...name].reduce((sum, character) => (sum * 31 + character.charCodeAt(0)) % 3607, 0) % COLORS.length;
}
