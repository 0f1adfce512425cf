// A table connector whose rows are numbers, for seeing what the planner asks and how it copes with each kind of answer.
const option = (parse, fallback) => ({
  parse,
  description: '',
  role: 'plain',
  required: false,
  default: fallback,
});

export default {
  kind: 'table',
  name: 'numbers',
  summary: 'The numbers from 1, in parts of equal size. It ignores every predicate.',
  options: {
    parts: option(Number, '1'),
    size: option(Number, '10'),
    limits: option((text) => text === 'true', 'false'),
    stalls: option((text) => text === 'true', 'false'),
  },
  describe: async () => ({ columns: ['n', 'part'].map((name) => ({ name, type: { kind: 'int4' } })) }),
  scan: async ({ options }, { columns, limit }, { signal }) => {
    const limited = options.limits && limit !== undefined;
    const length = Math.min(options.size, limited ? limit : Infinity);
    const parts = Array.from({ length: options.parts }, (_, part) => ({
      kind: 'rows',
      name: `part ${part}`,
      constants: { part: String(part) },
      async *read() {
        if (options.stalls) {
          console.log('stalled');
          await new Promise((resolve) => signal.addEventListener('abort', resolve));
          console.log('released');
          signal.throwIfAborted();
        }
        const rowOf = (_, index) =>
          columns.map(({ name }) => (name === 'n' ? String(part * options.size + index + 1) : null));
        yield { rows: Array.from({ length }, rowOf), bytes: length };
      },
    }));
    return { parts, limited };
  },
};
