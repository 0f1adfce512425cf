import { buffer } from 'node:stream/consumers';
import { compressionRegistry, CompressionType, RecordBatchStreamWriter, tableFromArrays } from 'apache-arrow';
import { decompress } from 'fzstd';
import { compressFrameSync, decompressFrameSync } from 'lz4-napi';
import { ZipFile } from 'yazl';
import { fixedParts, SHEET_PART } from '../../src/formats/xlsx/fixed-parts.js';

const BLOCK_SIZE = 1 << 17;

export function zipOf(entries: Record<string, string | Buffer>) {
  const zip = new ZipFile();
  for (const [name, content] of Object.entries(entries))
    zip.addBuffer(Buffer.from(content), name, { compress: content.length > 0 });
  zip.end();
  return buffer(zip.outputStream);
}

/** `rows` and `strings` are the XML within the sheet's data and within the list of shared texts. */
export function workbookOf(rows: string, strings = '') {
  const parts = fixedParts('s');
  const list = 'xl/_rels/workbook.xml.rels';
  return zipOf({
    ...parts,
    [list]: parts[list].replace('</', '<Relationship Id="t" Type="a/sharedStrings" Target="t.xml"/></'),
    'xl/t.xml': `<sst>${strings}</sst>`,
    [SHEET_PART]: `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
  });
}

/** A zstd frame of one byte many times over. The window has 2 to the power of `window` bytes. */
export function zstdRun(byte: number, size: number, window = 17) {
  const blocks = Array.from({ length: Math.ceil(size / BLOCK_SIZE) }, (_, index) => {
    const left = size - index * BLOCK_SIZE;
    const block = Buffer.alloc(4, byte);
    block.writeUIntLE(Math.min(left, BLOCK_SIZE) * 8 + 2 + Number(left <= BLOCK_SIZE), 0, 3);
    return block;
  });
  return Buffer.concat([Buffer.of(0x28, 0xb5, 0x2f, 0xfd, 0, (window - 10) * 8), ...blocks]);
}

/** An Arrow stream with a column `n` of zeros. With zstd, its buffer may unpack to `trueSize` whatever the stream says. */
export function arrowOfZeros(codec: 'ZSTD' | 'LZ4_FRAME', rows: number, trueSize?: number) {
  compressionRegistry.set(CompressionType.LZ4_FRAME, {
    encode: (bytes) => compressFrameSync(Buffer.from(bytes)),
    decode: (bytes) => decompressFrameSync(Buffer.from(bytes)),
  });
  let claimed: number | undefined = undefined;
  compressionRegistry.set(CompressionType.ZSTD, {
    encode: (bytes) => zstdRun(0, claimed ?? bytes.length),
    decode: (bytes) => decompress(bytes),
  });
  // The registry tries a codec out as it takes it.
  claimed = trueSize;
  const table = tableFromArrays({ n: new Float64Array(rows) });
  return Buffer.from(
    RecordBatchStreamWriter.writeAll(table, { compressionType: CompressionType[codec] }).toUint8Array(true),
  );
}
