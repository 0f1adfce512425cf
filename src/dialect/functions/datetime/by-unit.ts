import { quoteText } from '../../../duckdb-sql/quote.js';
import { raise } from '../../../duckdb-sql/raise.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { SIGNIFICANT_LETTERS, spellingsOf, unitNamed, UNITS, type Unit } from '../../calendar/units.js';
import { describeType } from '../../types/expression-type.js';
import type { Call } from '../definition.js';

export type UnitTable<Entry> = Partial<Record<Unit, Entry>>;

/** The entry for the unit that a call's first argument names, unless that is not known before the statement runs. */
export function constantEntry<Entry>(table: UnitTable<Entry>, call: Call): Entry | undefined {
  const word = call.args[0]?.constant;
  if (typeof word !== 'string') return undefined;
  const unit = unitNamed(word);
  const entry = unit && table[unit];
  if (entry) return entry;
  const [code, complaint] = refusal(unit !== undefined, call);
  throw new SluiceError(code, `unit "${word.toLowerCase()}${complaint}`);
}

/** `render` of the entry for the unit that a call's first argument names. */
export function byUnit<Entry>(table: UnitTable<Entry>, call: Call, render: (entry: Entry) => string): string {
  const known = constantEntry(table, call);
  if (known) return render(known);
  const word = `lower(${call.sql[0]})`;
  const refuse = (isUnit: boolean): string => {
    const [code, complaint] = refusal(isUnit, call);
    return raise(code, `'unit "', ${word}, ${quoteText(complaint)}`);
  };
  const branches = UNITS.map((unit) => {
    const entry = table[unit];
    const spellings = spellingsOf(unit).map(quoteText).join(', ');
    return `WHEN left(${word}, ${SIGNIFICANT_LETTERS}) IN (${spellings}) THEN ${entry ? render(entry) : refuse(true)}`;
  });
  return `(CASE ${branches.join(' ')} WHEN ${word} IS NOT NULL THEN ${refuse(false)} END)`;
}

function refusal(isUnit: boolean, { args }: Call): [code: string, complaint: string] {
  const type = args[1] && describeType(args[1].type);
  return isUnit
    ? [SqlState.featureNotSupported, `" not supported for type ${type}`]
    : [SqlState.invalidParameterValue, `" not recognized for type ${type}`];
}
