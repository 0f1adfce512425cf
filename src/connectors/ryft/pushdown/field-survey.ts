import type { Column, Table } from '../../api/column.js';
import type { Input, RecordSpecifier } from '../query/ryft-query.js';
import { sampledLayout } from '../records/csv-layout.js';
import { ATTRIBUTE, type RecordFormat } from '../records/field-value.js';
import { answersTo, wantedName } from '../records/find-field.js';
import { dataColumns } from '../records/metadata.js';
import { xmlLayout } from '../records/xml-layout.js';
import type { RyftOptions } from '../ryft-options.js';
import type { Sample } from '../sources/sample-file.js';

const XML_NAME = /<([^\s<>/!?]+)(?=[\s/>])|\s([^\s<>="']+)\s*=\s*["']/g;
const JSON_NAME = /"((?:[^"\\]|\\.)*)"\s*:/g;
/** Not an attribute, and with no prefix or character that the engine may read in another way. */
const SEARCHABLE_NAME = /^\w[\w -]*$/;

interface Names {
  /** All that occur, at any depth. */
  readonly all: readonly string[];
  /** Those that are stored with an escape somewhere. */
  readonly escaped: ReadonlySet<string>;
}

const namesBySample = { xml: new WeakMap<Sample, Names>(), json: new WeakMap<Sample, Names>() };

/** What the samples of a table's files tell about how a query must name its fields. */
export class FieldSurvey {
  constructor(
    private readonly table: Table<RyftOptions>,
    private readonly format: RecordFormat,
    private readonly samples: readonly Sample[],
  ) {}

  /** Every place where a record may hold the column. Undefined unless they are all known and can be searched. */
  inputsOf(column: Column): Input[] | undefined {
    const specifier = specifierOf(this.table.options);
    const paths = this.format === 'csv' ? this.positionsOf(column) : this.pathsOf(column);
    const prefixes = specifier === 'XRECORD' ? this.recordTags()?.map((tag) => [tag]) : [[]];
    const delimiter = csvDelimiter(this.table.options, this.format);
    const inputs = prefixes?.flatMap((prefix) =>
      (paths ?? []).map((path): Input => ({ specifier, path: [...prefix, ...path], delimiter })),
    );
    return inputs?.length ? inputs : undefined;
  }

  /** The stored names in the samples that answer to one step of the column's path. */
  spellingsOf(column: Column, wanted: string): string[] {
    return [...new Set(this.samples.flatMap((sample) => this.spellingsIn(sample, column, wanted)))];
  }

  private spellingsIn(sample: Sample, column: Column, wanted: string): string[] {
    return this.namesIn(sample).all.filter((name) => answersTo(name, wanted, column, this.format));
  }

  private pathsOf(column: Column): string[][] | undefined {
    const steps = wantedName(column, this.format).split('.');
    const dotted = steps.slice(0, -1).map((_, index) => steps.slice(index).join('.'));
    if (dotted.some((name) => this.spellingsOf(column, name).length > 0)) return undefined;

    let paths: string[][] = [[]];
    for (const step of steps) {
      const spellings = this.searchableSpellings(column, step);
      if (!spellings) return undefined;
      paths = paths.flatMap((path) => spellings.map((spelling) => [...path, spelling]));
    }
    return paths.map((path) => this.table.options.rdf_names?.get(path.join('.'))?.split('.') ?? path);
  }

  private searchableSpellings(column: Column, step: string): string[] | undefined {
    const isNamed = column.field !== undefined;
    const isUnseen = (sample: Sample): boolean =>
      !sample.isComplete && this.spellingsIn(sample, column, step).length === 0;
    if (!isNamed && this.samples.some(isUnseen)) return undefined;
    const spellings = [...new Set([...this.spellingsOf(column, step), ...(isNamed ? [step] : [])])];
    const isSearchable = (name: string): boolean =>
      SEARCHABLE_NAME.test(name) && !this.samples.some((sample) => this.namesIn(sample).escaped.has(name));
    return spellings.every(isSearchable) ? spellings : undefined;
  }

  private positionsOf(column: Column): number[][] {
    const columns = dataColumns(this.table.columns);
    const positions = this.samples.flatMap(
      (sample) => sampledLayout(sample, columns, this.table.options)?.positions.get(column.name) ?? [],
    );
    return [...new Set(positions)].map((position) => [position + 1]);
  }

  private recordTags(): string[] | undefined {
    const layouts = this.samples.map((sample) => xmlLayout(sample, this.table.options.record_tag));
    if (!layouts.every(({ isCertain }) => isCertain)) return undefined;
    const tags = [...new Set(layouts.flatMap(({ recordTag }) => recordTag ?? []))];
    return tags.every((tag) => SEARCHABLE_NAME.test(tag)) ? tags : undefined;
  }

  private namesIn(sample: Sample): Names {
    const format = this.format === 'xml' ? 'xml' : 'json';
    const texts = (): string[] => [sample.head.toString(), sample.tail.toString()];
    const names = namesBySample[format].get(sample) ?? (format === 'xml' ? xmlNames : jsonNames)(texts());
    namesBySample[format].set(sample, names);
    return names;
  }
}

/** A whole record. */
export function recordInput(options: RyftOptions, format: RecordFormat): Input {
  const specifier = specifierOf(options);
  const path = specifier === 'XRECORD' && options.record_tag !== undefined ? [options.record_tag] : [];
  return { specifier, path, delimiter: csvDelimiter(options, format) };
}

function specifierOf({ record_specifier }: RyftOptions): RecordSpecifier {
  return record_specifier.toUpperCase() as RecordSpecifier;
}

function csvDelimiter({ delimiter }: RyftOptions, format: RecordFormat): string | undefined {
  return format === 'csv' && delimiter !== ',' ? delimiter : undefined;
}

function xmlNames(texts: readonly string[]): Names {
  const matches = texts.flatMap((text) => [...text.matchAll(XML_NAME)]);
  const names = matches.map(([, tag, attribute]) => tag ?? ATTRIBUTE + attribute);
  return { all: [...new Set(names)], escaped: new Set() };
}

function jsonNames(texts: readonly string[]): Names {
  const stored = [
    ...new Set(texts.flatMap((text) => [...text.matchAll(JSON_NAME)].map(([, name = '']) => name))),
  ];
  const decoded = (name: string): string =>
    name.replace(/\\u([\da-f]{4})|\\(.)/gi, (_, hex?: string, plain?: string) =>
      hex ? String.fromCharCode(parseInt(hex, 16)) : (plain ?? ''),
    );
  const escaped = new Set(stored.filter((name) => name.includes('\\')).map(decoded));
  return { all: stored.map(decoded), escaped };
}
