import { baseType, TEXT } from '../../types/expression-type.js';
import type { FunctionDefinition } from '../definition.js';

export const arrayFunctions: readonly FunctionDefinition[] = [
  {
    name: 'unnest',
    kind: 'set',
    parameters: ['anyarray'],
    build: ({ args: [array], sql: [list = ''] }) => {
      let [sql, type] = [list, array?.type ?? TEXT];
      for (; type.kind === 'array' && type.element.kind === 'array'; type = type.element)
        sql = `flatten(${sql})`;
      return { sql, type: baseType(type) };
    },
  },
  ...(['int4', 'int8'] as const).map((kind): FunctionDefinition => ({
    name: 'generate_series',
    kind: 'set',
    parameters: [kind, kind, kind],
    defaults: ['1'],
    build: ({ sql }) => {
      const series = `generate_series(${sql.join(', ')})`;
      const type = kind === 'int4' ? 'INTEGER' : 'BIGINT';
      return {
        sql: `CAST(${series} AS ${type}[])`,
        type: { kind },
        relation: `(SELECT CAST(n AS ${type}) FROM ${series} AS s(n))`,
      };
    },
  })),
];
