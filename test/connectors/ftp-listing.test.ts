import { parseList } from 'basic-ftp';
import { expect, test } from 'vitest';
import { wholeListing } from '../../src/connectors/ftp/whole-listing.js';

const parse = wholeListing(parseList);
const unix = (name: string, kind = '-') => `${kind}rw-r--r--    1 0        0   4 Feb 26  2016 ${name}\r\n`;

test.each([
  `total 8\r\n${unix('.', 'd')}${unix('..', 'd')}${unix('a.csv')}`,
  'type=cdir;modify=20160226015203; /home\r\nperm=el;type=pdir; up\r\ntype=file;size=4; a.csv\r\n',
  '02-26-16  01:52AM                    4 a.csv\r\n',
])('reads %j, and takes no cut within a line for its end', (listing) => {
  expect(parse(listing).map(({ name }) => name)).toEqual(['a.csv']);
  for (let end = 1; end < listing.length; end++)
    if (listing[end - 1] !== '\n') expect(() => parse(listing.slice(0, end))).toThrow('cut short');
});

test('passes over no line that it cannot read', () => {
  const strange = '-????????? ? ? ? ?            ? b.csv\r\n';
  for (const listing of [strange + unix('a.csv'), unix('a.csv') + strange])
    expect(() => parse(listing)).toThrow('? b.csv');
});
