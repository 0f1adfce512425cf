import { readFile, stat, writeFile } from 'node:fs/promises';
import { posix } from 'node:path';
import { SaxesParser } from 'saxes';
import { openPromise, type Entry, type ZipFile } from 'yauzl';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Limits } from '../../types/limits.js';
import { checkedBytes } from '../compression/checked-bytes.js';
import { unpackedSize } from '../compression/zip-size.js';
import { readStart } from '../file-ends.js';
import { badFile } from '../file-error.js';
import { assertExpansion, rowTooLong } from '../file-limits.js';
import { withoutPrefix } from '../xml/escapes.js';

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Gets the elements of a part, without their prefixes. `text` is what stands between the last two tags. */
export interface PartVisitor {
  open?(name: string, attributes: Attributes): void;
  close?(name: string, text: string): void;
}

export interface Relation {
  readonly id?: string;
  /** The last word of its type, such as `worksheet`. */
  readonly kind: string;
  readonly part: string;
}

/** Encrypted workbooks, and those of Excel 97, are in this container. */
const COMPOUND_FILE = 'd0cf11e0';

/** A row of a sheet lies this deep, and so does a shared text. */
const ROW_DEPTH = 3;

/** The zip archive of XML parts that a workbook is. */
export class WorkbookArchive {
  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
    private readonly limits: Limits,
  ) {}

  /** An encrypted workbook is first decrypted to `sparePath`. */
  static async open(
    path: string,
    password: string | undefined,
    sparePath: string,
    limits: Limits,
  ): Promise<WorkbookArchive> {
    const magic = (await readStart(path, 4)).toString('hex');
    if (magic === COMPOUND_FILE) await writeFile(sparePath, await decrypt(await readFile(path), password));
    else if (!magic.startsWith('504b')) throw notWorkbook();
    const zip = await openPromise(magic === COMPOUND_FILE ? sparePath : path, { autoClose: false });
    const entries = new Map<string, Entry>();
    const { size } = await stat(path);
    let unpacked = 0;
    for await (const entry of zip.eachEntry()) {
      assertExpansion(size, (unpacked += unpackedSize(entry)), limits);
      entries.set(entry.fileName.toLowerCase(), entry);
    }
    return new WorkbookArchive(zip, entries, limits);
  }

  get comment(): string {
    return this.zip.comment;
  }

  async *textOf(part: string): AsyncGenerator<string> {
    const entry = this.entries.get(part.toLowerCase());
    if (!entry) throw new Error(`${part} is missing`);
    const decoder = new TextDecoder('utf-8', { fatal: true });
    for await (const bytes of checkedBytes(await this.zip.openReadStreamPromise(entry), entry.crc32)) {
      yield decoder.decode(bytes, { stream: true });
    }
  }

  async visit(part: string, visitor: PartVisitor): Promise<void> {
    const parser = new SaxesParser({ position: false, xmlns: false });
    let [text, depth, rowStart, length] = ['', 0, 0, 0];
    parser.on('text', (piece) => (text += piece));
    parser.on('cdata', (piece) => (text += piece));
    parser.on('opentag', ({ name, attributes }) => {
      text = '';
      if (++depth <= ROW_DEPTH) rowStart = parser.position;
      visitor.open?.(withoutPrefix(name), attributes);
    });
    parser.on('closetag', ({ name }) => {
      if (depth-- <= ROW_DEPTH) rowStart = parser.position;
      visitor.close?.(withoutPrefix(name), text);
    });
    for await (const piece of this.textOf(part)) {
      parser.write(piece);
      length += piece.length;
      if (length - rowStart > this.limits.recordSize) throw rowTooLong(this.limits);
    }
    parser.close();
  }

  /** The parts that `part` refers to. The empty name stands for the archive itself. */
  async relationsOf(part: string): Promise<Relation[]> {
    const folder = posix.dirname(part);
    const list = posix.join(folder, '_rels', `${posix.basename(part)}.rels`);
    const relations: Relation[] = [];
    if (!this.entries.has(list.toLowerCase())) return relations;
    await this.visit(list, {
      open(name, { Id: id, Type: type = '', Target: target = '' }) {
        if (name !== 'Relationship') return;
        relations.push({ id, kind: posix.basename(type), part: posix.resolve('/', folder, target).slice(1) });
      },
    });
    return relations;
  }

  close(): void {
    this.zip.close();
  }
}

export function notWorkbook(): SluiceError {
  return badFile('it is not an Excel workbook', 'The option "format" says how to read it.');
}

async function decrypt(bytes: Buffer, password: string | undefined): Promise<Buffer> {
  if (!bytes.includes('EncryptionInfo', 0, 'utf16le')) {
    throw unsupported('the format of Excel 97 (.xls)', 'Save the workbook as .xlsx.');
  }
  if (!password) {
    throw new SluiceError(SqlState.invalidPassword, 'it is encrypted; set the option "workbook_password"');
  }
  const { default: officeCrypto } = await import('officecrypto-tool');
  return officeCrypto.decrypt(bytes, { password }).catch((thrown: Error) => {
    if (!thrown.message.includes('password')) throw thrown;
    throw new SluiceError(SqlState.invalidPassword, 'the option "workbook_password" does not open it');
  });
}
