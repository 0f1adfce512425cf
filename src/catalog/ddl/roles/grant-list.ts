import type { Grants, Privilege } from '../../objects.js';

/** The grants with the privileges given to each grantee, or taken away. */
export function withPrivileges(
  grants: Grants,
  grantees: readonly number[],
  privileges: readonly Privilege[],
  given: boolean,
): Grants {
  return grantees.reduce((sofar, grantee) => {
    const others = (sofar[grantee] ?? []).filter((privilege) => !privileges.includes(privilege));
    const held = given ? [...others, ...privileges] : others;
    return held.length > 0 ? { ...sofar, [grantee]: held } : without(sofar, grantee);
  }, grants);
}

export function without<Value>(
  entries: Readonly<Record<string, Value>>,
  key: number | string,
): Record<string, Value> {
  return Object.fromEntries(Object.entries(entries).filter(([other]) => other !== String(key)));
}
