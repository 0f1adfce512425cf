import type { Rewrite } from './relay-bytes.js';

/** Passes an FTP server's replies line by line, with a port of the proxy's in place of each passive one. */
export function passivePorts(standIn: (port: number) => Promise<number>): Rewrite {
  async function rewritten(line: string): Promise<string> {
    const [, whole] = /^229 .*\|(\d+)\|/.exec(line) ?? [];
    if (whole) return `229 Entering Extended Passive Mode (|||${await standIn(Number(whole))}|)\r\n`;
    const [, high, low] = /^227 .*?(?:\d+,){4}(\d+),(\d+)/.exec(line) ?? [];
    if (!high) return line;
    const port = await standIn(Number(high) * 256 + Number(low));
    return `227 Entering Passive Mode (127,0,0,1,${port >> 8},${port & 255})\r\n`;
  }
  return async function* (chunks) {
    let rest = '';
    for await (const chunk of chunks) {
      const lines = (rest + chunk.toString('latin1')).split('\n');
      rest = lines.pop() ?? '';
      for (const line of lines) yield Buffer.from(await rewritten(`${line}\n`), 'latin1');
    }
  };
}
