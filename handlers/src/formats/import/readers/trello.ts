import { readNumber } from '../table/fields.ts';
import { getArrayProperty, isObject, type JsonObject, type ParsedJson, toText } from '../text/json.ts';
import { quoteValue, truncateSharedName } from '../text/strings.ts';
import { readDate } from '../values/dates.ts';
import { type Draft, type ReaderEntry, warnUnreadValue } from '../values/draft.ts';

const getObjects = (value: unknown, key: string): JsonObject[] => getArrayProperty(value, key).filter(isObject);
const comparePositions = (a: JsonObject, b: JsonObject): number =>
  (readNumber(toText(a.pos)) ?? 0) - (readNumber(toText(b.pos)) ?? 0);

export function isTrello(root: unknown): boolean {
  return getObjects(root, 'lists').length > 0 && getObjects(root, 'cards').some((card) => 'idList' in card);
}

/**
 * Reads a board's cards. Only user-written fields are read: a card also has an address that lets anyone post to the
 * board.
 */
export function* readTrello({ root, getLine }: ParsedJson): Generator<ReaderEntry> {
  const lists = new Map(
    getObjects(root, 'lists')
      .toSorted(comparePositions)
      .map((list, index) => [list.id, { list, index }]),
  );
  const checklists = Map.groupBy(getObjects(root, 'checklists').toSorted(comparePositions), ({ idCard }) => idCard);
  const comments = Map.groupBy(
    getObjects(root, 'actions').flatMap(({ type, data }) => (type === 'commentCard' && isObject(data) ? [data] : [])),
    ({ card }) => (isObject(card) ? card.id : undefined),
  );
  const getListIndex = (card: JsonObject): number => lists.get(card.idList)?.index ?? 0;

  function createDraft(item: JsonObject, category: string): Draft {
    const dueDate = readDate(toText(item.due));
    const unreadDue = dueDate ? undefined : toText(item.due);
    const [line, description, stableKey] = [getLine(item), toText(item.name), toText(item.id)];
    return {
      line,
      row: item,
      description,
      stableKey,
      dueDate,
      labels: [category],
      extraFields: [['Due', unreadDue]],
      warnings: warnUnreadValue('A date', unreadDue),
    };
  }

  for (const card of getObjects(root, 'cards').toSorted(
    (a, b) => getListIndex(a) - getListIndex(b) || comparePositions(a, b),
  )) {
    const { list } = lists.get(card.idList) ?? {};
    if (card.closed === true || list?.closed === true) {
      yield { line: getLine(card), message: `${quoteValue(toText(card.name))} is archived in Trello.` };
      continue;
    }
    const category = truncateSharedName(toText(list?.name));
    const draft = createDraft(card, category);
    for (const { url } of getObjects(card, 'attachments')) draft.extraFields?.push(['Link', toText(url)]);
    for (const { text } of comments.get(card.id)?.toReversed() ?? [])
      draft.extraFields?.push(['Comment', toText(text)]);
    const tags = getObjects(card, 'labels').map(({ name, color }) => toText(name) || toText(color));
    yield { ...draft, notes: toText(card.desc), done: card.dueComplete === true, tags };
    for (const item of checklists
      .get(card.id)
      ?.flatMap((checklist) => getObjects(checklist, 'checkItems').toSorted(comparePositions)) ?? []) {
      yield { ...createDraft(item, category), parent: card, done: item.state === 'complete' };
    }
  }
}
