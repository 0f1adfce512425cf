import { existsSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { readPages, ROOT } from '../../scripts/docs/pages.js';

const pages = new Map(
  [...readPages()].map(([path, text]) => [path, text.replace(/^ *```[^]*?^ *```/gm, '')]),
);

const links = [...pages].flatMap(([page, text]) =>
  [...text.replace(/`[^`\n]*`/g, '').matchAll(/\]\((?![a-z]+:)([^)#]*)(?:#([^)]*))?\)/g)].map(
    ([, path, anchor]) => ({
      page,
      target: path ? posix.join(posix.dirname(page), path) : page,
      anchor,
    }),
  ),
);

/** As GitHub makes them of headings. */
function anchorsOf(page: string) {
  const slugs = [...(pages.get(page) ?? '').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier ? `${slug}-${earlier}` : slug;
  });
}

test('each relative link leads to a file, and to a heading in it', () => {
  const broken = links.filter(
    ({ target, anchor }) =>
      !existsSync(new URL(target, ROOT)) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test('each page is listed by the README, or by the index of its folder', () => {
  const isListed = (path: string) =>
    links.some(
      ({ page, target }) =>
        target === path && ['README.md', `${posix.dirname(path)}/README.md`].includes(page),
    );
  expect([...pages.keys()].filter((path) => !isListed(path))).toEqual(['README.md']);
});
