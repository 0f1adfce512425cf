import { flagListings } from './flag-listings.js';
import { optionListings } from './option-listings.js';
import type { Pages } from './pages.js';
import { markdownTable, type Listing } from './table.js';

/**
 * A table stands between `<!-- generated: options of ftp -->` and `<!-- end -->`. One that ends its first mark in names,
 * as in `options of ftp: host port`, has just those. The one without names has the rest, so that nothing new is left out.
 */
const REGION = /^(<!-- generated: ([^:\n]+?)(?:: (.+))? -->\n)[^]*?^(?=<!-- end -->)/gm;

/** The pages with all of their generated tables up to date. Throws if an option or a flag has no place in them. */
export function withTables(pages: Pages): Pages {
  const listings = new Map([...optionListings(), ...flagListings()]);
  const regions = [...pages.values()].flatMap((text) => [...text.matchAll(REGION)]);
  const unnamed = (subject: string, listing: Listing): string[] => {
    const named = regions.flatMap(([, , each, names]) => (each === subject && names ? names.split(' ') : []));
    return [...listing.keys()].filter((name) => !named.includes(name));
  };

  for (const [subject, listing] of listings) {
    if (listing.size > 0 && !regions.some(([, , each, names]) => each === subject && !names))
      throw new Error(`no page has the mark <!-- generated: ${subject} -->`);
  }

  const filled = (_: string, mark: string, subject: string, names: string | undefined): string => {
    const listing = listings.get(subject) ?? missing(`"${subject}"`);
    const rows = (names?.split(' ') ?? unnamed(subject, listing)).map(
      (name) => listing.get(name) ?? missing(`"${name}" among the ${subject}`),
    );
    return `${mark}\n${markdownTable(rows)}\n`;
  };
  return new Map([...pages].map(([path, text]) => [path, text.replace(REGION, filled)]));
}

function missing(what: string): never {
  throw new Error(`a page asks for ${what}, which does not exist`);
}
