/** The texts between a LIKE pattern's wildcards. The first is empty if the pattern begins with one. */
export function literalRuns(pattern: string): string[] {
  const runs = [''];
  for (const [piece, escaped] of pattern.matchAll(/\\(.)|./gsu)) {
    if (piece === '%' || piece === '_') runs.push('');
    else runs[runs.length - 1] += escaped ?? piece;
  }
  return runs;
}
