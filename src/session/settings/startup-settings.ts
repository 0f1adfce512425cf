import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

/** The startup parameters, with `options` (`-c name=value --name=value`) taken apart. Names are in lower case. */
export function startupSettings({
  options = '',
  ...direct
}: Readonly<Record<string, string>>): Record<string, string> {
  const words = (options.match(/(?:\\.|\S)+/gs) ?? []).map((word) => word.replace(/\\(.)/gs, '$1'));
  const fromOptions = words
    .filter((word) => word !== '-c')
    .map((word): [string, string] => {
      const [, name, value] = /^(?:--|-c)?([^=-][^=]*)=(.*)$/s.exec(word) ?? [];
      if (name !== undefined && value !== undefined) return [name.replaceAll('-', '_'), value];
      throw new SluiceError(
        SqlState.syntaxError,
        `invalid command-line argument for server process: ${word}`,
      );
    });
  return Object.fromEntries(
    [...fromOptions, ...Object.entries(direct)].map(([name, value]) => [name.toLowerCase(), value]),
  );
}
