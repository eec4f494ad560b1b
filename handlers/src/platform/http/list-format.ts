/** Serializes a list one item at a time, so that a response can end after any item and still be well-formed. */
export interface ListFormat<Item> {
  contentType: string;
  open: string;
  item(item: Item): string;
  separator: string;
  close: string;
  /** Limits on one response, in addition to Lambda's. `bytes` is the uncompressed size. */
  limits?: { bytes: number; rows: number };
}

export const JSON_LIST_FORMAT: ListFormat<unknown> = {
  contentType: 'application/json',
  open: '[',
  item: (item) => JSON.stringify(item),
  separator: ',',
  close: ']',
};
