import pg from 'pg';

export interface Answer {
  readonly columns: readonly string[];
  readonly types: readonly number[];
  readonly rows: readonly (readonly (string | null)[])[];
  /** How many rows were read or written. */
  readonly count?: number | null;
}

export type Outcome = Answer | { readonly error: string; readonly message?: string };

const AS_TEXT = { getTypeParser: () => (text: string) => text };

/** What a server makes of a statement, as a client sees it. */
export async function outcomeOf(client: pg.Client, text: string): Promise<Outcome> {
  try {
    const { fields, rows, rowCount } = await client.query({ text, rowMode: 'array', types: AS_TEXT });
    return {
      columns: fields.map(({ name }) => name),
      types: fields.map(({ dataTypeID }) => dataTypeID),
      rows,
      count: rowCount,
    };
  } catch (error) {
    if (!(error instanceof pg.DatabaseError)) throw error;
    return { error: error.code, message: error.message };
  }
}

/** Whether two numbers differ by at most one part in 10^12. */
export function areClose(a: string, b: string): boolean {
  return Math.abs(Number(a) - Number(b)) <= 1e-12 * Math.abs(Number(a));
}
