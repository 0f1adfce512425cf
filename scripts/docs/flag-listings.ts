import type { Option } from 'commander';
import { dataCommands } from '../../src/cli/data-commands.js';
import { queryCommand } from '../../src/cli/query-command.js';
import { ryftServerCommand } from '../../src/cli/ryft-server-command.js';
import { serveCommand } from '../../src/cli/serve-command.js';
import { code, prose, type Listing, type Row } from './table.js';

/** The flags of each command. Those that `serve` and `query` share are listed once, with the limits apart. */
export function flagListings(): [string, Listing][] {
  const serve = serveCommand().options;
  const query = queryCommand().options;
  const shared = serve.filter((flag) => isAmong(query, flag));
  const isOwn = (flag: Option): boolean => !isAmong(shared, flag);
  const isLimit = (flag: Option): boolean =>
    flag.helpGroupHeading === 'Limits:' || flag.flags.endsWith('<size>');
  const subjects: Record<string, readonly Option[]> = {
    'flags of serve': serve.filter(isOwn),
    'flags of query': query.filter(isOwn),
    'flags of serve and query': shared.filter((flag) => !isLimit(flag)),
    limits: shared.filter(isLimit),
    'flags of backup, restore and export': dataCommands().flatMap(({ options }) => options),
    'flags of ryft-server': ryftServerCommand().options,
  };
  return Object.entries(subjects).map(([subject, flags]) => [
    subject,
    new Map(flags.map((flag) => [flag.name(), rowOf(flag)])),
  ]);
}

function isAmong(flags: readonly Option[], flag: Option): boolean {
  return flags.some((other) => other.flags === flag.flags && other.description === flag.description);
}

function rowOf(flag: Option): Row {
  const [aside = '', usual = ''] = / \(default: (.+)\)/.exec(flag.description) ?? [];
  const value =
    flag.defaultValueDescription ?? String(flag.defaultValue ?? (/^\d\w*$/.test(usual) ? usual : ''));
  const choices = flag.argChoices ? `: ${flag.argChoices.map(code).join(', ')}` : '';
  return {
    Flag: code(flag.flags),
    Variable: flag.envVar ? code(flag.envVar) : '',
    Meaning: prose(flag.description.replace(aside, '')) + choices,
    Default: flag.mandatory ? 'Required' : value ? code(value) : prose(usual),
  };
}
