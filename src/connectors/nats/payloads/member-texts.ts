import { JSON_STRING } from '../../../formats/json/json-records.js';

const TOKEN = new RegExp(`${JSON_STRING}|[{}[\\]:,]`, 'g');

/** For each key of a valid JSON object, its value as it is written there. */
export function memberTexts(object: string): Map<string, string> {
  const members = new Map<string, string>();
  let [depth, start, latest, key]: [number, number, string, string?] = [0, 0, ''];
  for (const { 0: token, index } of object.matchAll(TOKEN)) {
    if (depth === 1 && token === ':') [key, start] = [JSON.parse(latest) as string, index + 1];
    if (depth === 1 && (token === ',' || token === '}') && key !== undefined)
      members.set(key, object.slice(start, index).trim());
    if (token === '{' || token === '[') depth++;
    if (token === '}' || token === ']') depth--;
    latest = token;
  }
  return members;
}
