import type { FileInfo } from 'basic-ftp';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

/** A total, the folder itself and its parent, and what MLSD names by a path. The parser leaves these out on purpose. */
const NO_ENTRY = /^\s*$|^total|\s\.\.?$|^(\S*;)?type=[cp]dir;|^\S+=\S+; .*\//i;

/** Guards basic-ftp's parser, which takes half a line for a whole one, and passes over one that it cannot read. */
export function wholeListing(parse: (text: string) => FileInfo[]): (text: string) => FileInfo[] {
  const entriesOf = (text: string): FileInfo[] => {
    try {
      return parse(text);
    } catch {
      return [];
    }
  };
  return (text) => {
    // The server reports success once it has sent the listing, whatever becomes of it.
    if (text !== '' && !text.endsWith('\n')) throw new Error('the listing was cut short');
    const entries = entriesOf(text);
    const lines = text.split(/\r?\n/).filter((line) => !NO_ENTRY.test(line));
    if (entries.length >= lines.length) return entries;
    const strange = lines.find((line) => entriesOf(line).length === 0) ?? lines.at(-1) ?? '';
    throw new SluiceError(
      SqlState.protocolViolation,
      `could not read this line of the FTP server's listing: ${JSON.stringify(strange.slice(0, 200))}`,
      { hint: 'Sluice reads MLSD, and listings in the style of Unix or DOS.' },
    );
  };
}
