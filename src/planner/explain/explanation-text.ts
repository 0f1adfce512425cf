import type { Explanation, PlanNode } from './explanation.js';
import type { KeysReport, ScanReport } from './scan-report.js';

const PARTS_SHOWN = 10;
const CHARACTERS_OF_KEYS_SHOWN = 200;

/** The lines of `EXPLAIN`, laid out as PostgreSQL's are. Only `verbose` names every part and key. */
export function explanationText(explanation: Explanation, verbose: boolean): string[] {
  const linesOf = (node: PlanNode): string[] => {
    const scan = explanation.Scans[node.Scan ?? -1];
    const title = [
      node['Node Type'],
      node['Relation Name'] && `on ${node['Relation Name']}`,
      scan && `(${scan.Connector})`,
    ];
    const children = (node.Plans ?? []).flatMap((child) =>
      linesOf(child).map((line, index) => (index === 0 ? '->  ' : '    ') + line),
    );
    const details = scan ? scanLines(scan, verbose) : [];
    return [title.filter(Boolean).join(' '), ...[...details, ...children].map((line) => `  ${line}`)];
  };
  const time = explanation['Execution Time'];
  const totals =
    time === undefined ? [] : [`Rows: ${explanation['Actual Rows']}`, `Execution Time: ${time} ms`];
  return [...linesOf(explanation.Plan), ...totals];
}

function scanLines(scan: ScanReport, verbose: boolean): string[] {
  const shown = verbose ? scan.Parts : scan.Parts.slice(0, PARTS_SHOWN);
  const rest = scan.Parts.length - shown.length;
  return [
    `Columns: ${scan.Columns.join(', ')}`,
    ...(scan.Filter ? [`Pushed Filter: ${scan.Filter}`] : []),
    ...(scan.Order ? [`Pushed Order: ${scan.Order.join(', ')}`] : []),
    ...(scan.Limit === undefined ? [] : [`Pushed Limit: ${scan.Limit}`]),
    ...(scan.Groups?.length ? [`Pushed Groups: ${scan.Groups.join(', ')}`] : []),
    ...(scan.Aggregates?.length ? [`Pushed Aggregates: ${scan.Aggregates.join(', ')}`] : []),
    ...(scan['Join Keys'] ?? []).flatMap((keys) => keysLines(keys, verbose)),
    ...(scan['Remote Query'] ? [`Remote Query: ${scan['Remote Query']}`] : []),
    `Slots Kept: ${scan['Parts Kept']} of ${scan['Parts Listed']}`,
    ...shown.map((name) => `  ${name}`),
    ...(rest > 0 ? [`  and ${rest} more`] : []),
    ...(scan.Time === undefined
      ? []
      : [
          `Fetched: slots=${scan['Parts Fetched']} rows=${scan.Rows} bytes=${scan.Bytes} time=${scan.Time} ms`,
        ]),
  ];
}

function keysLines({ Columns, From, Pushed, Count, Filter }: KeysReport, verbose: boolean): string[] {
  const outcomes = {
    set: `${Count} ${Count === 1 ? 'key' : 'keys'}`,
    range: 'a range',
    empty: 'no keys',
    nothing: 'not used',
  };
  const title = `Join Keys: ${Columns.join(', ')} from ${From.join(', ') || 'values'}`;
  const characters = [...(Filter ?? '')];
  const isCut = !verbose && characters.length > CHARACTERS_OF_KEYS_SHOWN;
  const shown = isCut ? `${characters.slice(0, CHARACTERS_OF_KEYS_SHOWN).join('')} ...` : Filter;
  return [Pushed ? `${title} (${outcomes[Pushed]})` : title, ...(shown ? [`  ${shown}`] : [])];
}
