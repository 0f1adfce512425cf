const ESCAPE = String.raw`\\(?:[dDsSwWtn]|[^\w\0-\x1f\x7f-\uffff])`;
/** The syntax that RE2 and PCRE2 read alike. Groups: an anchor, one character, a repetition, punctuation. */
const TOKEN = new RegExp(
  [
    String.raw`([$^]|\\[AbBz])`,
    String.raw`(${ESCAPE}|\[\^?(?:${ESCAPE}|[ -Z^-~])+\]|[ -#%-',-/0-9:->@-Z_-z~])`,
    String.raw`((?:[*+?]|\{\d+(?:,\d*)?\})\??)`,
    String.raw`(\((?:\?:|(?!\?))|[|)])`,
  ].join('|'),
  'y',
);

/** A group, as far as it has been read: whether its earlier branches, its earlier items and its last item may be empty. */
interface Emptiness {
  branches: boolean;
  items: boolean;
  last: boolean;
}

/**
 * A PCRE2 pattern that finds at least what an RE2 pattern does in ASCII. Anchors are dropped, as the engine may not know
 * where a field ends. Undefined for rarer syntax, and where the pattern could match nothing at all.
 */
export function looserRegex(pattern: string): string | undefined {
  const flags = /^(?:\(\?i\))*/.exec(pattern)?.[0] ?? '';
  const fresh = (): Emptiness => ({ branches: false, items: true, last: true });
  const mayBeEmpty = ({ branches, items, last }: Emptiness): boolean => branches || (items && last);
  const outer: Emptiness[] = [];
  let group = fresh();
  let looser = flags === '' ? '' : '(?i)';
  for (TOKEN.lastIndex = flags.length; TOKEN.lastIndex < pattern.length;) {
    const [token, anchor, character, repetition] = TOKEN.exec(pattern) ?? [];
    if (token === undefined) return undefined;
    looser += anchor ? '(?:)' : token;
    if (anchor ?? character) group = { ...group, items: group.items && group.last, last: !character };
    else if (repetition) group.last ||= /^(?:[*?]|\{0+\b)/.test(repetition);
    else if (token === '|') group = { ...fresh(), branches: mayBeEmpty(group) };
    else if (token === ')') {
      const parent = outer.pop();
      if (!parent) return undefined;
      group = { ...parent, items: parent.items && parent.last, last: mayBeEmpty(group) };
    } else {
      outer.push(group);
      group = fresh();
    }
  }
  return outer.length > 0 || mayBeEmpty(group) ? undefined : looser;
}
