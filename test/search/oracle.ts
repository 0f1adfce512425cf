/*
 * What the search functions mean, said as plainly and slowly as can be: every piece of the text is tried. It shares no
 * code with them.
 */

const isDigit = (character = '') => character >= '0' && character <= '9' && character !== '';
const allDigits = (text: string) => text !== '' && [...text].every(isDigit);

function* spans(length: number): Iterable<[number, number]> {
  for (let start = 0; start <= length; start++)
    for (let end = start; end <= length; end++) yield [start, end];
}

function levenshtein(left: string[], right: string[]): number {
  const table = [...left, ''].map((_, row) => [...right, ''].map((__, column) => row + column));
  left.forEach((one, row) =>
    right.forEach((other, column) => {
      const replaced = table[row][column] + (one === other ? 0 : 1);
      table[row + 1][column + 1] = Math.min(replaced, table[row][column + 1] + 1, table[row + 1][column] + 1);
    }),
  );
  return table[left.length][right.length];
}

export function containsNear(
  kind: string,
  text: string,
  needle: string,
  distance: number,
  caseSensitive: boolean,
): boolean {
  const [haystack, wanted] = [text, needle].map((each) =>
    [...each].map((letter) => (caseSensitive ? letter : letter.toLowerCase())),
  );
  return [...spans(haystack.length)].some(([start, end]) => {
    const piece = haystack.slice(start, end);
    if (kind === 'edit') return levenshtein(piece, wanted) <= distance;
    return (
      piece.length === wanted.length &&
      piece.filter((letter, index) => letter !== wanted[index]).length <= distance
    );
  });
}

/** Gives the worth of a text that is one value and nothing else. */
type Reader = (piece: string) => number | undefined;

/** The values that no digit continues, nor a digit and the separator. */
function isolated(text: string, separator: string, read: Reader, mayBeContinued = true): number[] {
  return [...spans(text.length)].flatMap(([start, end]) => {
    const continues = isDigit(text[start - 1]) || (text[start - 1] === separator && isDigit(text[start - 2]));
    const isContinued =
      isDigit(text[end]) || (!mayBeContinued && text[end] === separator && isDigit(text[end + 1]));
    return (continues || isContinued ? undefined : read(text.slice(start, end))) ?? [];
  });
}

function fieldsBy(layout: string, piece: string): ((letter: string) => number) | undefined {
  const fits =
    piece.length === layout.length &&
    [...layout].every((mark, at) => ('YMDHSs'.includes(mark) ? isDigit(piece[at]) : piece[at] === mark));
  return fits ? (letter) => Number([...piece].filter((_, at) => layout[at] === letter).join('')) : undefined;
}

/** As YYYYMMDD. */
export function datesIn(text: string, layout: string): number[] {
  return isolated(
    text,
    [...layout].find((mark) => !'YMD'.includes(mark))!,
    (piece) => {
      const field = fieldsBy(layout, piece);
      if (!field) return undefined;
      const year = field('Y') + (layout.includes('YYYY') ? 0 : 2000);
      const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
      const days = [0, 31, isLeap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][field('M')] ?? 0;
      return field('D') >= 1 && field('D') <= days
        ? year * 10_000 + field('M') * 100 + field('D')
        : undefined;
    },
  );
}

/** As HHMMSS.ss. */
export function timesIn(text: string, layout: string): number[] {
  return isolated(text, layout[2], (piece) => {
    const field = fieldsBy(layout, piece);
    if (!field || field('H') > 23 || field('M') > 59 || field('S') > 59) return undefined;
    return field('H') * 10_000 + field('M') * 100 + field('S') + field('s') / 100;
  });
}

export function ipv4Of(piece: string, octal: boolean): number | undefined {
  const parts = piece.split('.').map((part) => {
    if (octal && part[0] === '0') return part.length <= 4 ? Number(`0o${part}`) : NaN;
    return allDigits(part) && part.length <= 3 ? Number(part) : NaN;
  });
  return parts.length === 4 && parts.every((part) => part <= 255)
    ? parts.reduce((sum, part) => sum * 256 + part)
    : undefined;
}

export function ipv4sIn(text: string, octal: boolean): number[] {
  return isolated(text, '.', (piece) => ipv4Of(piece, octal), false);
}

export function ipv6Of(word: string): bigint | undefined {
  const last = word.slice(word.lastIndexOf(':') + 1);
  const embedded = ipv4Of(last, false)?.toString(16).padStart(8, '0');
  const halves = (
    embedded ? `${word.slice(0, -last.length)}${embedded.slice(0, 4)}:${embedded.slice(4)}` : word
  ).split('::');
  const [head, tail = []] = halves.map((half) => (half === '' ? [] : half.split(':')));
  const missing = 8 - head.length - tail.length;
  const isGroup = (group: string) => group !== '' && group.length <= 4 && !Number.isNaN(Number(`0x${group}`));
  if (
    halves.length > 2 ||
    (halves.length === 1 ? missing !== 0 : missing < 1) ||
    ![...head, ...tail].every(isGroup)
  )
    return undefined;
  return BigInt(
    `0x${[...head, ...Array(missing).fill('0'), ...tail].map((group) => group.padStart(4, '0')).join('')}`,
  );
}

/** For texts whose words are set apart by spaces. */
export function ipv6sIn(text: string): bigint[] {
  return text.split(' ').flatMap((word) => ipv6Of(word) ?? []);
}

interface Marks {
  readonly symbol: string;
  readonly separator: string;
  readonly decimal: string;
}

function sizeOf(piece: string, { separator, decimal }: Marks): string | undefined {
  const [whole, fraction, ...more] = piece.split(decimal);
  const groups = separator === '' ? [whole] : whole.split(separator);
  const isWholeGood = groups.every(allDigits) || (whole === '' && fraction !== undefined);
  return isWholeGood && more.length === 0 && allDigits(fraction ?? '0')
    ? `${groups.join('')}.${fraction ?? 0}`
    : undefined;
}

function amountOf(piece: string, marks: Marks): number | undefined {
  const { symbol } = marks;
  const [body, exponent = '0', ...more] = symbol === '' ? piece.split('e') : [piece];
  if (more.length > 0 || !allDigits('+-'.includes(exponent[0]) ? exponent.slice(1) : exponent))
    return undefined;
  const positive = [`${symbol}#`, `${symbol}+#`];
  const negative = [`${symbol}-#`, ...(symbol === '' ? [] : [`-${symbol}#`, `(${symbol}#)`, `${symbol}(#)`])];
  for (const shape of [...positive, ...negative]) {
    const [before, after] = shape.split('#');
    const size =
      body.startsWith(before) &&
      body.endsWith(after) &&
      sizeOf(body.slice(before.length, body.length - after.length), marks);
    if (size) return Number(`${size}e${exponent}`) * (negative.includes(shape) ? -1 : 1);
  }
  return undefined;
}

/** From left to right, each time the longest that begins there. */
export function amountsIn(text: string, marks: Marks): number[] {
  for (let end = text.length; end > 0; end--) {
    const amount = amountOf(text.slice(0, end), marks);
    if (amount !== undefined) return [amount, ...amountsIn(text.slice(end), marks)];
  }
  return text === '' ? [] : amountsIn(text.slice(1), marks);
}
