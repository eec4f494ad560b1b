import * as v from 'valibot';

/** A message on a job queue: the key of an item that may be due. */
export const JobMessage = v.object({ pk: v.string(), sk: v.string() });
