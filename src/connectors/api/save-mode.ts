import { withDefault, type Option } from './option-schema.js';
import { oneOf } from './option-values.js';

export type SaveMode = 'append' | 'overwrite' | 'error' | 'ignore';

/** The option `save_mode`. `condition` says when it matters. */
export function saveMode(condition = 'the table has rows already'): Option<SaveMode> {
  return withDefault(
    oneOf('append', 'overwrite', 'error', 'ignore'),
    'append',
    `What a write does if ${condition}: append, overwrite, error or ignore.`,
  );
}
