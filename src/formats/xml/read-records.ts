import { createReadStream } from 'node:fs';
import type { Limits } from '../../types/limits.js';
import { badFile, badLine } from '../file-error.js';
import { assertExpansion, rowTooLong } from '../file-limits.js';
import type { FileColumn } from '../opened-file.js';
import { readHead } from '../text/read-head.js';
import { RowSpool, type SpooledRows } from '../thread/row-spool.js';
import { findRecordDepth, TAG_HINT } from './find-records.js';
import { RecordFields } from './record-fields.js';
import type { XmlField } from './xml-field.js';
import { nameOf, nodeOf, xmlParser, type XmlNode } from './xml-parser.js';

interface RecordsRequest {
  /** A file in UTF-8. */
  readonly source: string;
  readonly target: string;
  readonly limits: Limits;
  readonly recordTag: string | undefined;
  readonly columns: readonly FileColumn[];
}

interface SpooledRecords extends SpooledRows {
  readonly fields: readonly XmlField[];
  /** The tag of the last record and the number of characters up to its end, if more like it can be written there. */
  readonly last?: { readonly tag: string; readonly end: number };
}

const OUTLINE_SIZE = 1 << 18;

/** Spools the records of a document as it streams by. Undefined if the document is an empty root. */
export async function readRecords(request: RecordsRequest): Promise<SpooledRecords | undefined> {
  const { source, recordTag } = request;
  const depth = recordTag ? undefined : findRecordDepth((await readHead(source, OUTLINE_SIZE)).head);
  const reader = new RecordReader(request, depth);
  for await (const text of createReadStream(source, 'utf8')) reader.write(text as string);
  reader.parser.close();
  return reader.finish();
}

class RecordReader {
  readonly parser = xmlParser(({ length }) => (this.expanded += length));
  private readonly spool: RowSpool;
  private readonly fields: RecordFields;
  /** The open elements of the record that is being read. */
  private readonly nodes: XmlNode[] = [];
  /** For each open element, whether the space around its text counts. */
  private readonly keepsSpace: boolean[] = [];
  /** The elements that are in no record. */
  private readonly others = new Set<string>();
  private othersRepeat = false;
  private hasPrefixes = false;
  private name: string | undefined;
  private line = 0;
  /** In characters: what the parser was given, what entities have added, and where the record began in both together. */
  private length = 0;
  private expanded = 0;
  private start = 0;
  private last: SpooledRecords['last'];

  /** Without a `recordTag`, every element at `depth` is a record. */
  constructor(
    private readonly request: RecordsRequest,
    private readonly depth: number | undefined,
  ) {
    this.spool = new RowSpool(request.target);
    this.fields = new RecordFields(request.columns);
    this.name = request.recordTag && nameOf(request.recordTag).toLowerCase();
    const addText = (text: string): void => {
      const node = this.nodes.at(-1);
      if (node) node.text += text;
    };
    this.parser.on('opentag', ({ name, attributes }) => this.open(name, attributes));
    this.parser.on('text', addText);
    this.parser.on('cdata', addText);
    this.parser.on('closetag', ({ name }) => this.close(name));
  }

  write(text: string): void {
    this.parser.write(text);
    this.length += text.length;
    assertExpansion(this.length, this.length + this.expanded, this.request.limits);
    this.assertShort(this.length);
  }

  finish(): SpooledRecords | undefined {
    if (this.line === 0 && this.othersRepeat) {
      const names = [...this.others].slice(0, 20).join(', ');
      throw badFile(`it has no element <${this.request.recordTag}>`, `Its elements are: ${names}.`);
    }
    if (this.line === 0 && this.others.size <= 1) return undefined;
    const last = this.hasPrefixes ? undefined : this.last;
    return { ...this.spool.finish(), fields: [...this.fields.fields.values()], last };
  }

  /** What stands between two records is held in memory as well, so it has the same limit. */
  private assertShort(position: number): void {
    const { limits } = this.request;
    if (position + this.expanded - this.start <= limits.recordSize) return;
    throw rowTooLong(limits, this.nodes.length > 0 ? this.line : this.parser.line);
  }

  private endStretch(): void {
    this.assertShort(this.parser.position);
    this.start = this.parser.position + this.expanded;
  }

  private open(tag: string, attributes: Readonly<Record<string, string>>): void {
    if (this.nodes.length === 0) this.endStretch();
    const space = attributes['xml:space'];
    this.keepsSpace.push(space ? space === 'preserve' : (this.keepsSpace.at(-1) ?? false));
    const node = nodeOf(tag, attributes);
    const parent = this.nodes.at(-1);
    if (parent) parent.children.push(node);
    else if (this.isRecord(node.name)) this.line = this.parser.line;
    else return;
    this.hasPrefixes ||= tag.includes(':');
    this.nodes.push(node);
  }

  private isRecord(name: string): boolean {
    const { recordTag } = this.request;
    if (this.keepsSpace.length === this.depth) this.name ??= name.toLowerCase();
    if (name.toLowerCase() === this.name) return true;
    // The start of the document showed nothing but wrappers around the records.
    if (!recordTag && (this.line > 0 || this.others.has(name))) {
      throw badLine(
        this.parser.line,
        `<${name}> stands outside the rows; set the option "record_tag"`,
        TAG_HINT,
      );
    }
    this.othersRepeat ||= this.others.has(name);
    this.others.add(name);
    return false;
  }

  private close(tag: string): void {
    if (this.nodes.length <= 1) this.endStretch();
    const keepsSpace = this.keepsSpace.pop();
    const node = this.nodes.pop();
    if (!node) return;
    if (!keepsSpace) node.text = node.text.replace(/^[ \t\r\n]+|(?<![ \t\r\n])[ \t\r\n]+$/g, '');
    if (this.nodes.length > 0) return;
    this.spool.add(this.line, this.fields.rowOf(node));
    if (this.keepsSpace.length > 0) this.last = { tag, end: this.parser.position };
  }
}
