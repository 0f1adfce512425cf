import { CRIME_COUNT, FIRST_CRIME_ID } from './crimes-xml.js';
import { diceFor } from './dice.js';

const TIPS_A_DAY = 100;

/** One day's invented tips, each about one of the demo's crimes. */
export function tipsCsv(day: string): string {
  const rows = Array.from({ length: TIPS_A_DAY }, (_, index) => {
    const dice = diceFor(`tip ${day} ${index}`);
    const crimeId = FIRST_CRIME_ID + dice.below(CRIME_COUNT);
    return `${crimeId},${dice.pick(['phone', 'web', 'letter', 'in person'])},${1 + dice.below(5)}\n`;
  });
  return `crime_id,channel,credibility\n${rows.join('')}`;
}
