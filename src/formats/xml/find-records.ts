import { badFile } from '../file-error.js';
import { nodeOf, xmlParser } from './xml-parser.js';

export const TAG_HINT = 'Set the option "record_tag" to the element that holds one row.';

/** All the elements at one path. */
interface Outline {
  count: number;
  hasAttributes: boolean;
  hasText: boolean;
  readonly children: Map<string, Outline>;
}

/**
 * Tells from the start of a document how deep its records lie: the first elements that repeat or hold several fields,
 * beneath any that only wrap them. The root has the depth 1. Undefined if the document holds nothing.
 */
export function findRecordDepth(head: string): number | undefined {
  let parent = outlineOf(head);
  for (let depth = 1; ; depth++) {
    const [first, second] = parent.children.values();
    if (!first) return undefined;
    if (second) {
      if (depth === 2 && [...parent.children.values()].every(({ count }) => count === 1)) return 1;
      const names = [...parent.children.keys()].slice(0, 10).map((name) => `<${name}>`);
      throw badFile(`any of ${names.join(', ')} could be its rows; set the option "record_tag"`, TAG_HINT);
    }
    const [inner, another] = first.children.values();
    const isHollow = inner ? inner.hasAttributes || inner.children.size > 0 : !first.hasText;
    const wraps = isHollow && !first.hasAttributes && !another;
    if (first.count > 1 || (depth > 1 ? !wraps : !inner && first.hasText)) return depth;
    parent = first;
  }
}

function outlineOf(head: string): Outline {
  const empty = (): Outline => ({ count: 0, hasAttributes: false, hasText: false, children: new Map() });
  const document = empty();
  const open: Outline[] = [];
  const parser = xmlParser();
  parser.on('opentag', (tag) => {
    const { name, children: attributes } = nodeOf(tag.name, tag.attributes);
    const { children } = open.at(-1) ?? document;
    const outline = children.get(name) ?? empty();
    outline.count++;
    outline.hasAttributes ||= attributes.length > 0;
    children.set(name, outline);
    open.push(outline);
  });
  const seeText = (text: string): void => void ((open.at(-1) ?? document).hasText ||= text.trim() !== '');
  parser.on('text', seeText);
  parser.on('cdata', seeText);
  parser.on('closetag', () => open.pop());
  parser.write(head);
  return document;
}
