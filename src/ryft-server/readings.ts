/**
 * Ryft's matching engine is closed, and its documentation leaves these questions open. Each switch picks one
 * of two plausible answers, so that a client can be shown to be right under both.
 */
export interface Readings {
  /** On: a record comes once. Off: once for each match in it, except for a pattern of wildcards alone. */
  readonly oneHitPerRecord: boolean;
  /** On: XML entities, CDATA and JSON escapes are decoded before matching. Off: stored bytes are matched. */
  readonly decodesEscapes: boolean;
  /** On: a pattern over 32 bytes works. Off: it fails the search. */
  readonly acceptsLongLiterals: boolean;
  /** On: `""` is contained in every field and equals an empty one. Off: it matches nothing. */
  readonly matchesEmptyLiteral: boolean;
  /** On: EQUALS skips white space around a value. Off: it counts. */
  readonly equalsIgnoresPadding: boolean;
  /** On: EQUALS skips the quotes of a JSON string. Off: they count. */
  readonly equalsIgnoresQuotes: boolean;
  /** On: `?` and distances count UTF-8 characters. Off: bytes. */
  readonly countsCharacters: boolean;
  /** On: a search that ignores case folds letters beyond ASCII too. */
  readonly foldsUnicodeCase: boolean;
  /** On: NOT_CONTAINS and NOT_EQUALS hold for a missing, null or empty field. Off: they do not. */
  readonly negationMatchesMissing: boolean;
  /** On: NOT_* holds if any value of a repeated field fails to match. Off: only if all do. */
  readonly negationMatchesAnyRepeat: boolean;
  /** On: YY runs from 1969 to 2068. Off: 00 is the first year and 99 the last. */
  readonly pivotsCentury: boolean;
  /** On: `4/5/2015` is a date and `9:15:00` a time. Off: every part needs two digits. */
  readonly acceptsUnpaddedDates: boolean;
  /** On: the date and the time in `2015-03-15T10:00:00Z` are found. Off: neither may touch a letter. */
  readonly findsDatesInTimestamps: boolean;
  /** On: `^` and `$` match at the ends of a field. Off: they never match inside a record. */
  readonly anchorsRegexAtField: boolean;
  /** On: field names in a query match whatever their case. */
  readonly ignoresFieldCase: boolean;
  /** On: `RECORD.id` also finds the XML attribute `id`. Off: only elements. */
  readonly searchesXmlAttributes: boolean;
  /** On: quotes in CSV protect separators and line ends. Off: they are ordinary bytes. */
  readonly honorsCsvQuotes: boolean;
  /** On: the first line of a CSV file is no record. */
  readonly skipsCsvHeader: boolean;
  /** On: a name or glob without a file is skipped if another has one. Off: it fails the search. */
  readonly skipsMissingFiles: boolean;
  /** On: an empty file holds no match. Off: it fails the search. */
  readonly acceptsEmptyFiles: boolean;
}

/** Every switch off. `RyftServer` starts from these, so that a test assumes nothing by accident. */
export const STRICT_READINGS: Readings = everySwitch(false);

/** Every switch on. */
export const LENIENT_READINGS: Readings = everySwitch(true);

/** For people who type queries: an engine that works on bytes, keeps its documented limits and drops no row. */
export const LIKELY_READINGS: Readings = {
  ...LENIENT_READINGS,
  decodesEscapes: false,
  acceptsLongLiterals: false,
  countsCharacters: false,
  foldsUnicodeCase: false,
  negationMatchesAnyRepeat: false,
  skipsCsvHeader: false,
  skipsMissingFiles: false,
};

function everySwitch(on: boolean): Readings {
  return {
    oneHitPerRecord: on,
    decodesEscapes: on,
    acceptsLongLiterals: on,
    matchesEmptyLiteral: on,
    equalsIgnoresPadding: on,
    equalsIgnoresQuotes: on,
    countsCharacters: on,
    foldsUnicodeCase: on,
    negationMatchesMissing: on,
    negationMatchesAnyRepeat: on,
    pivotsCentury: on,
    acceptsUnpaddedDates: on,
    findsDatesInTimestamps: on,
    anchorsRegexAtField: on,
    ignoresFieldCase: on,
    searchesXmlAttributes: on,
    honorsCsvQuotes: on,
    skipsCsvHeader: on,
    skipsMissingFiles: on,
    acceptsEmptyFiles: on,
  };
}
