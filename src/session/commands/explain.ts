import type { ExplainStmt } from 'libpg-query';
import { storageName } from '../../catalog/storage.js';
import { bodiesOf, kindOf, optionText, present } from '../../dialect/ast.js';
import type { Compiled } from '../../dialect/compile.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { explanationText } from '../../planner/explain/explanation-text.js';
import { explanationOf, type Explanation } from '../../planner/explain/explanation.js';
import { rounded, withoutValues } from '../../planner/explain/scan-report.js';
import { Execution } from '../execution/execution.js';
import { assertMayWrite } from '../execution/run-statement.js';
import { Rows } from '../rows.js';
import type { SessionState } from '../session-state.js';
import { onOrOff } from '../settings/setting-values.js';
import { fieldsOf, parametersOf, type Command, type CommandContext } from './command.js';
import { compileQuery, describeQuery } from './query.js';

const EXPLAINABLE = ['SelectStmt', 'InsertStmt', 'UpdateStmt', 'DeleteStmt'];

/** Tools send PostgreSQL's other options by habit. They ask for figures that Sluice has not, and change nothing. */
const OPTIONS = ['analyze', 'verbose', 'format', 'costs', 'buffers', 'timing', 'summary', 'settings', 'wal'];

export function explainCommand(explain: ExplainStmt, context: CommandContext): Command {
  const query = present(explain.query);
  if (!EXPLAINABLE.includes(kindOf(query)))
    throw unsupported('EXPLAIN of anything but SELECT, INSERT, UPDATE and DELETE');
  const options = new Map(
    bodiesOf(explain.options, 'DefElem').map((option) => [option.defname ?? '', optionText(option) ?? 'on']),
  );
  const unknown = [...options.keys()].find((name) => !OPTIONS.includes(name));
  if (unknown) throw new SluiceError(SqlState.syntaxError, `unrecognized EXPLAIN option "${unknown}"`);
  const isOn = (name: string): boolean => onOrOff(options.get(name) ?? 'off', name) === 'on';
  const format = options.get('format')?.toLowerCase() ?? 'text';
  if (format !== 'text' && format !== 'json') throw unsupported(`EXPLAIN in the format ${format}`);
  const fields = fieldsOf([{ name: 'QUERY PLAN', type: { kind: format } }]);

  return {
    describe: async (declaredTypes) => ({ ...(await describeQuery(query, declaredTypes, context)), fields }),
    run: async (bound) => {
      await context.session.beginQuery();
      const explanation = await explainCompiled(
        await compileQuery(query, parametersOf(bound), context),
        isOn('analyze'),
        context.session,
      );
      const lines =
        format === 'json'
          ? [JSON.stringify([explanation], null, 2)]
          : explanationText(explanation, isOn('verbose'));
      return { tag: 'EXPLAIN', fields, rows: Rows.of(lines.map((line) => [line])) };
    },
  };
}

async function explainCompiled(
  compiled: Compiled,
  analyze: boolean,
  session: SessionState,
): Promise<Explanation> {
  const start = performance.now();
  const tables = new Map(session.names.catalog.all('table').map((table) => [storageName(table), table.name]));
  const execution = new Execution(compiled, session);
  try {
    const plan = await execution.explain();
    if (analyze) assertMayWrite(compiled, session);
    const totals = analyze && {
      'Actual Rows': await countRows(compiled, execution),
      'Execution Time': rounded(performance.now() - start),
    };
    const { Plan, Scans } = await explanationOf(
      plan,
      (storage) => tables.get(storage) ?? 'pending changes',
      analyze,
    );
    return { Plan, Scans: compiled.compilation.borrowsRights ? Scans.map(withoutValues) : Scans, ...totals };
  } finally {
    await execution.end();
  }
}

async function countRows({ verb }: Compiled, execution: Execution): Promise<number> {
  if (verb !== 'SELECT') return (await execution.write()).rowCount;
  // What was fetched has to outlast the rows, since it is counted afterwards.
  return (await execution.read(() => Promise.resolve())).skip();
}
