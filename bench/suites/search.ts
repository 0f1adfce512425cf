import assert from 'node:assert/strict';
import { race, times } from '../measure.js';
import type { Suite } from '../stage.js';

const ROWS = 2e6;

/** One row in 100 has the word, and another has it with one letter changed. Another 20 have its second half. */
export const search: Suite = async function* ({ sluice }) {
  await sluice.query(`CREATE TABLE reports AS
    SELECT 'report ' || md5(n::text) || ' of a ' || CASE n % 100 WHEN 0 THEN 'vehicle' WHEN 1 THEN 'vehycle'
      ELSE (ARRAY['bicycle', 'window', 'veranda', 'article', 'garden shed'])[1 + n % 5] END || ' in the street' AS body
    FROM generate_series(1, ${ROWS}) AS numbers(n)`);
  const counting = (condition: string, share: number) => async (): Promise<boolean> => {
    assert.equal(Number(await sluice.query(`SELECT count(*) FROM reports WHERE ${condition}`)), ROWS * share);
    return true;
  };
  const [like, hamming, edit] = await race([
    counting("body LIKE '%vehicle%'", 0.01),
    counting("contains_hamming(body, 'vehicle', 1)", 0.02),
    counting("contains_edit(body, 'vehicle', 1)", 0.02),
  ]);
  yield times('`contains_hamming` at distance 1 over 2M rows', "`LIKE '%word%'`", hamming, like, 4);
  yield times('`contains_edit` likewise', "`LIKE '%word%'`", edit, like, 4);
};
