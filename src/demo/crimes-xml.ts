import { parseDatePattern } from '../formats/date-pattern.js';
import { formatDate } from '../formats/format-date.js';
import { diceFor } from './dice.js';

export const FIRST_CRIME_ID = 10_000_001;
export const CRIME_COUNT = 5000;

const FIRST_SECOND = Date.UTC(2015, 0, 1) / 1000;
const MINUTES_BETWEEN_CRIMES = 30;
const DATE_PATTERN = parseDatePattern('MM/dd/yyyy hh:mm:ss aa');
const STREETS = ['ALDER ST', 'CANAL RD', 'FOUNDRY AVE', 'HARBOR DR', 'MILL LN', 'ORCHARD BLVD'] as const;
const OFFENSES = [
  ['THEFT', 'FROM BUILDING'],
  ['THEFT', 'FROM VEHICLE'],
  ['THEFT', 'BICYCLE'],
  ['THEFT', 'POCKET-PICKING'],
  ['THEFT', 'OVER $500'],
  ['BURGLARY', 'FORCIBLE ENTRY'],
  ['BURGLARY', 'UNLAWFUL ENTRY'],
  ['CRIMINAL DAMAGE', 'TO PROPERTY'],
  ['CRIMINAL DAMAGE', 'TO VEHICLE'],
  ['CRIMINAL DAMAGE', 'GRAFFITI'],
  ['CRIMINAL TRESPASS', 'TO LAND'],
  ['FRAUD', 'COUNTERFEIT CHECK'],
  ['FRAUD', 'CREDIT CARD'],
  ['ROBBERY', 'VEHICLE HIJACKING'],
] as const;

/** Invented crimes from January to mid-April 2015, one XML record a line. */
export function crimesXml(): string {
  return Array.from({ length: CRIME_COUNT }, (_, index) => crimeRecord(index)).join('');
}

function crimeRecord(index: number): string {
  const dice = diceFor(`crime ${index}`);
  const minute = index * MINUTES_BETWEEN_CRIMES + dice.below(MINUTES_BETWEEN_CRIMES);
  const [category, description] = dice.pick<readonly [string, string]>(OFFENSES);
  const fields = {
    ID: FIRST_CRIME_ID + index,
    Date: formatDate(DATE_PATTERN, BigInt(FIRST_SECOND + minute * 60) * 1_000_000n),
    Block: `${1 + dice.below(99)}XX ${dice.pick(['N', 'E', 'S', 'W'])} ${dice.pick(STREETS)}`,
    District: 1 + dice.below(12),
    Category: category,
    Description: description,
    Arrest: dice.below(12) === 0,
  };
  const elements = Object.entries(fields).map(([name, value]) => `<${name}>${value}</${name}>`);
  return `<rec>${elements.join('')}</rec>\n`;
}
