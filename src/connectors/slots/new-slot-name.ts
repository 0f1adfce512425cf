import { posix } from 'node:path';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { parseDatePattern } from '../../formats/date-pattern.js';
import { formatDate } from '../../formats/format-date.js';
import type { InsertRequest } from '../api/table-connector.js';
import { formatByName, isCompressedName, OWN_MARK } from './slot-names.js';
import type { SlotOptions } from './slot-options.js';
import { WILDCARD, type SlotSelection } from './slot-selection.js';

const STAMP = parseDatePattern("yyyyMMdd'T'HHmmssSSS");

/** Whether a path without wildcards is meant as one file, should nothing be there yet. */
export function namesFile(path: string): boolean {
  return formatByName(path) !== undefined || isCompressedName(path);
}

/**
 * A new name, within `folders`, that the table will read: it matches `path`, holds the date for `date_in_name`, and
 * sorts after the names of earlier commits. `sibling` is a file of the table, whose format the new one takes.
 */
export function newSlotName(
  selection: SlotSelection,
  options: SlotOptions,
  folders: readonly string[],
  { commitId, batch }: Pick<InsertRequest, 'commitId' | 'batch'>,
  sibling?: string,
): string {
  const now = BigInt(batch?.time.getTime() ?? Date.now()) * 1000n;
  const date =
    options.date_in_name === undefined ? '' : formatDate(parseDatePattern(options.date_in_name), now);
  const stem = `${date ? `${date}-` : ''}${OWN_MARK}${formatDate(STAMP, now)}-${commitId}`;

  const steps = selection.glob.filter((step) => step !== '**');
  const last = steps.at(-1) ?? '';
  const isFileGlob = last.includes('*') && !options.path.endsWith('/') && !last.includes('=');
  const parents = (isFileGlob ? steps.slice(0, -1) : steps).map((step) => step.replace('*', date || 'data'));
  const named = isFileGlob ? filled(last, stem) : stem;
  const isOpenEnded = named.endsWith(stem);
  const name = posix.join(
    selection.base || '.',
    ...parents,
    ...folders,
    named + (isOpenEnded ? extension(options, sibling) : ''),
  );

  // A date pattern may quote any text, also text that would lead out of the table's folder.
  const isPlain =
    !/(^|\/)\.\.(\/|$)|\\/.test(`${parents.join('/')}/${named}`) &&
    !WILDCARD.test(name.slice(selection.base.length)) &&
    !parents.join().includes('=');
  if (isPlain && selection.wantsSlot(name)) return name;
  throw new SluiceError(
    SqlState.featureNotSupported,
    'a new file cannot be given a name that the table would read',
    {
      detail: `The name "${name}" does not fit "path" or "filename_pattern".`,
      hint: `Write through a table whose path is a folder, or a glob such as folder/${folders.length > 0 ? '**/' : ''}*.csv.`,
    },
  );
}

function filled(glob: string, stem: string): string {
  return glob
    .replace(/\{([^,}]*)[^}]*\}/g, '$1')
    .replace('*', () => stem)
    .replaceAll('*', '');
}

function extension({ format, compression }: SlotOptions, sibling = ''): string {
  const chosen = format ?? formatByName(sibling) ?? 'csv';
  return `.${chosen === 'text' ? 'txt' : chosen}${compression === 'gzip' && chosen !== 'parquet' ? '.gz' : ''}`;
}
