import type { Option } from '../../src/connectors/api/option-schema.js';
import { allConnectors } from '../../src/server/connectors.js';
import { code, prose, type Listing, type Row } from './table.js';

type Entry = readonly [name: string, option: Option<unknown>];

/** What the members of a family have in common is listed once, under the family's name. */
const FAMILIES: Readonly<Record<string, readonly string[]>> = {
  stores: ['file', 'ftp', 'ftps', 'sftp', 's3', 'gcs', 'doubleclick', 'hdfs', 'http', 'rss'],
  databases: ['postgres', 'mysql'],
};

/** The options of each family, and those that each connector has beyond its family's. */
export function optionListings(): [string, Listing][] {
  const schemas = new Map(
    allConnectors([]).map(({ name, options }) => [name, new Map(Object.entries<Option<unknown>>(options))]),
  );
  const common = (members: readonly string[]): Entry[] =>
    [...(schemas.get(members[0] ?? '') ?? [])].filter(([name, option]) =>
      members.every((member) => schemas.get(member)?.get(name) === option),
    );
  const own = (connector: string): Entry[] => {
    const shared = new Map(common(Object.values(FAMILIES).find((each) => each.includes(connector)) ?? []));
    return common([connector]).filter(([name]) => !shared.has(name));
  };
  return [
    ...Object.entries(FAMILIES).map(([family, members]) => listed(family, common(members))),
    ...[...schemas.keys()].map((connector) => listed(connector, own(connector))),
  ];
}

function listed(owner: string, entries: readonly Entry[]): [string, Listing] {
  return [`options of ${owner}`, new Map(entries.map(([name, option]) => [name, rowOf(name, option)]))];
}

function rowOf(name: string, option: Option<unknown>): Row {
  const [meaning = '', usual = ''] = option.description.split(/(?<=\.) By default,? /);
  const words = wordsOf(option);
  // A description may end by naming the values, which have a column here.
  const withoutWords = meaning.replace(/: ([^:]+)\.$/, (end, list: string) =>
    list.split(/, | or /).join() === words.join() ? '' : end,
  );
  return {
    Option: code(name),
    Meaning: prose(withoutWords),
    Values: words.map(code).join(', ') || rangeOf(option),
    Default: option.required ? 'Required' : option.default ? code(option.default) : prose(usual),
    Role: option.role === 'plain' ? '' : option.role,
  };
}

function wordsOf(option: Option<unknown>): string[] {
  const [, words] = /^must be (?:one of )?((?<=of ).+|true or false)$/.exec(refusalOf(option)) ?? [];
  return (words?.split(/, | or /) ?? []).filter((word) => !refusalOf(option, word));
}

function rangeOf(option: Option<unknown>): string {
  const [, least, most] = /^must be a whole number from (\d+) to (\d+)$/.exec(refusalOf(option)) ?? [];
  if (least === undefined) return '';
  return Number(most) === Number.MAX_SAFE_INTEGER ? `From ${least}` : `${least} to ${most}`;
}

/** A parser tells what it takes when it refuses something. Empty if it does not refuse. */
function refusalOf(option: Option<unknown>, text = '?'): string {
  try {
    option.parse(text);
    return '';
  } catch (error) {
    return (error as Error).message;
  }
}
