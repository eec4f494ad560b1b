/** Tells the user how part of a file was interpreted. Warnings with the same `cause` are merged. */
export interface ParseWarning {
  cause: string;
  line?: number;
  value?: string;
}
