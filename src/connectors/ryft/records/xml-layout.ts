import type { Sample } from '../sources/sample-file.js';
import { MARKUP } from './parse-xml-record.js';

const USUAL_RECORD_TAG = /^(?:rec|record|row)$/i;

interface XmlLayout {
  /** Undefined if the sample holds no element. */
  readonly recordTag?: string;
  /** One root element holds the records, so that nothing can be appended. */
  readonly isWrapped: boolean;
  /** False where the file could also be read the other way. */
  readonly isCertain: boolean;
}

/** How a file holds its records, judged by its first bytes and by the option `record_tag`. */
export function xmlLayout({ head, isComplete }: Sample, declaredTag: string | undefined): XmlLayout {
  const roots: string[] = [];
  const children: string[] = [];
  let childrenHaveFields = false;
  let depth = 0;
  for (const [, , endName, name, attributes, slash] of head.toString().matchAll(MARKUP)) {
    if (endName !== undefined) depth--;
    if (name === undefined) continue;
    if (depth === 0) roots.push(name);
    if (depth === 1) children.push(name);
    childrenHaveFields ||= depth === 2 || (depth === 1 && attributes !== '');
    if (!slash) depth++;
  }

  const [root] = roots;
  if (declaredTag !== undefined) {
    return { recordTag: declaredTag, isWrapped: root !== undefined && root !== declaredTag, isCertain: true };
  }
  if (roots.length !== 1) return { recordTag: root, isWrapped: false, isCertain: new Set(roots).size === 1 };
  if (USUAL_RECORD_TAG.test(root ?? '')) return { recordTag: root, isWrapped: false, isCertain: true };
  const areAlike = new Set(children).size === 1;
  const isWrapped = !isComplete || children.length === 0 || (areAlike && childrenHaveFields);
  const isCertain = isWrapped ? areAlike && children.length > 1 : !childrenHaveFields;
  return { recordTag: isWrapped ? children.at(-1) : root, isWrapped, isCertain };
}
