import { type ByteText, decodeUtf8, encodeUtf8 } from '../byte-text.js';
import type { Input, Term } from '../query/query.js';
import { unquoted } from '../query/scanner.js';
import { unescape } from '../query/unescape.js';
import type { Readings } from '../readings.js';
import { csvSyntax } from './csv-syntax.js';
import { jsonSyntax } from './json-syntax.js';
import type { NameTest, RecordSyntax } from './record-syntax.js';
import { wrapperIn, xmlSyntax } from './xml-syntax.js';

const KIND_OF_INPUT: Partial<Record<Input, RecordSyntax['kind']>> = { JRECORD: 'json', XRECORD: 'xml' };

/** Recognises the records of a file by a sample of its start, where an appliance would go by an RDF schema. */
export function syntaxOf(sample: ByteText, terms: readonly Term[], readings: Readings): RecordSyntax {
  const kind = terms.some(({ input }) => input === 'CRECORD') ? 'csv' : kindOf(sample);
  const misfit = terms.find(({ input }) => (KIND_OF_INPUT[input] ?? kind) !== kind);
  if (misfit !== undefined && /[^\0\s]/.test(sample)) {
    throw new Error(`${misfit.input} cannot search ${kind.toUpperCase()} records`);
  }
  const isNamed = nameTest(readings);
  switch (kind) {
    case 'json':
      return jsonSyntax(isNamed);
    case 'xml': {
      const xmlTerm = terms.find(({ input }) => input === 'XRECORD');
      const wrapper = wrapperIn(sample, xmlTerm && pathOf(xmlTerm)[0]);
      return xmlSyntax({ wrapper, isNamed, searchesAttributes: readings.searchesXmlAttributes });
    }
    case 'csv': {
      const delimiter = terms.find(({ options }) => options.fieldDelimiter)?.options.fieldDelimiter ?? ',';
      return csvSyntax(unescape(delimiter), readings.honorsCsvQuotes);
    }
  }
}

export function pathOf({ path }: Term): ByteText[] {
  return path.map((step) => (step.startsWith('"') ? unescape(unquoted(step)) : encodeUtf8(step)));
}

export function nameTest({ ignoresFieldCase }: Readings): NameTest {
  if (!ignoresFieldCase) return (stored, wanted) => stored === wanted;
  return (stored, wanted) =>
    stored.length === wanted.length && decodeUtf8(stored).toLowerCase() === decodeUtf8(wanted).toLowerCase();
}

function kindOf(sample: ByteText): RecordSyntax['kind'] {
  if (/^[\0\s]*</.test(sample)) return 'xml';
  return /^[\0\s]*(?:\{|\[\s*[{\]])/.test(sample) ? 'json' : 'csv';
}
