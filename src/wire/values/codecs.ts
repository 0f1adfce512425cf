export function typeSize(oid: number): number {
  return oid === 23 ? 4 : -1;
}
