/** One of the two ways in which results travel as JSON. */
interface Framing {
  readonly opening: string;
  /** Frames one record or more, given as JSON text. */
  records(records: readonly string[], areFirst: boolean): string;
  closing(errors: readonly string[], stats: object | undefined): string;
}

export const ONE_DOCUMENT: Framing = {
  opening: '{"results":[',
  records: (records, areFirst) => `${areFirst ? '' : ','}${records.join('\n,')}\n`,
  closing(errors, stats) {
    const errorsMember = errors.length === 0 ? '' : `,"errors":${JSON.stringify(errors)}\n`;
    const statsMember = stats === undefined ? '' : `,"stats":${JSON.stringify(stats)}\n`;
    return `]${errorsMember}${statsMember}}`;
  },
};

export const TAGGED_LINES: Framing = {
  opening: '',
  records: (records) => `"rec"\n${records.join('\n"rec"\n')}\n`,
  closing(errors, stats) {
    const items = [...errors.flatMap((error) => ['err', error]), ...(stats ? ['stat', stats] : []), 'end'];
    return items.map((item) => `${JSON.stringify(item)}\n`).join('');
  },
};
