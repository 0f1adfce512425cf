-- Types and values
'1'::bit(1)
B'101'
'10.0.0.1'::inet
int4range(1, 2)
1::numeric(50, 2)
'[0:1]={1,2}'::int[]
array_fill(1, ARRAY[2], ARRAY[0])
scale(free) FROM awkward
word COLLATE "en-x-icu" FROM awkward
ARRAY[[1]] = ARRAY[1]
'{{1}}'::text::int[]
ctid FROM awkward
-- Functions
to_tsvector('a')
jsonb_path_query('{}', '$.keyvalue()')
jsonb_path_query_tz('1', '$')
row_to_json(a, true) FROM awkward a
concat(VARIADIC words) FROM awkward
sum(DISTINCT span) FROM awkward
rank(1, 2) WITHIN GROUP (ORDER BY id, whole) FROM awkward
count(*) OVER (ORDER BY clock RANGE '1 hour' PRECEDING) FROM awkward
-- Queries
DISTINCT whole FROM awkward ORDER BY 1 FETCH FIRST ROW WITH TIES
WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n FROM t) CYCLE n SET seen USING path SELECT * FROM t
id FROM awkward FOR UPDATE SKIP LOCKED
BEGIN
id FROM awkward FOR UPDATE
ROLLBACK
-- Writes
WITH gone AS (DELETE FROM awkward WHERE false RETURNING id) SELECT * FROM gone
UPDATE awkward SET ints[1:2] = '{1,2}' WHERE false
UPDATE awkward SET doc['k'] = '1' WHERE false
UPDATE awkward SET ints = '{{1},{2}}' WHERE false
UPDATE awkward a SET whole = 1 FROM awkward b WHERE false RETURNING *
DELETE FROM awkward WHERE false RETURNING (SELECT 1)
MERGE INTO awkward a USING awkward b ON false WHEN MATCHED THEN DELETE
