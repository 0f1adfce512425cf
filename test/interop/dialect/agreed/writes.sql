CREATE TABLE stock (id int PRIMARY KEY, name varchar(5) UNIQUE, price numeric(6,2) DEFAULT 1.5 CHECK (price >= 0), count int NOT NULL DEFAULT 0, tags text[], doc jsonb)
INSERT INTO stock VALUES (1, 'a', 1.005, 2.5, '{x}', '{"b": 1,"a": 2}'), (2, 'b    ', DEFAULT, '3', NULL, NULL) RETURNING *
INSERT INTO stock (count, id) SELECT id, id + 10 FROM awkward WHERE id < 3 RETURNING id, price * count AS worth, stock.name
INSERT INTO stock (id, name) VALUES (generate_series(20, 21), NULL), (22, NULL)
INSERT INTO stock (id, name) VALUES (generate_series(20, 21), NULL)
INSERT INTO stock (id, name) VALUES (3, 12), ((SELECT max(id) + 1 FROM stock), true)
WITH new AS (SELECT 4 AS id) INSERT INTO stock SELECT id, 'd', '2.5' FROM new RETURNING stock::text
INSERT INTO stock VALUES (1)
INSERT INTO stock VALUES (7), (7)
INSERT INTO stock VALUES (NULL)
INSERT INTO stock DEFAULT VALUES
INSERT INTO stock VALUES (7, 'too long')
INSERT INTO stock VALUES (7, 'e', 10000)
INSERT INTO stock VALUES (7, 'e', -1)
INSERT INTO stock VALUES ('x')
INSERT INTO stock VALUES ('7'::text)
INSERT INTO stock (id, id) VALUES (1, 1)
INSERT INTO stock (nope) VALUES (1)
INSERT INTO stock (id, name) VALUES (1)
INSERT INTO stock (id) VALUES (count(*))
TABLE stock
-- Conflicts
INSERT INTO stock VALUES (1, 'n'), (5, 'e'), (5, 'f'), (6, 'a') ON CONFLICT DO NOTHING RETURNING id, name
INSERT INTO stock VALUES (1, 'n'), (6, 'f'), (6, 'g') ON CONFLICT (id) DO NOTHING
INSERT INTO stock VALUES (7, 'a') ON CONFLICT (id) DO NOTHING
INSERT INTO stock (id) VALUES (30), (31) ON CONFLICT (name) DO NOTHING RETURNING id
INSERT INTO stock (id) VALUES (32), (33) ON CONFLICT DO NOTHING RETURNING id
INSERT INTO stock (id, count) VALUES (1, 10), (7, 10) ON CONFLICT (id) DO UPDATE SET count = stock.count + excluded.count RETURNING *
INSERT INTO stock AS s (id, count) VALUES (1, 1), (2, 100) ON CONFLICT ON CONSTRAINT stock_pkey DO UPDATE SET count = excluded.count WHERE s.count < excluded.count RETURNING id, s.count
INSERT INTO stock (id, name) VALUES (8, 'a') ON CONFLICT (name) DO UPDATE SET price = excluded.price * 2, tags = stock.tags || 'y'::text RETURNING *
INSERT INTO stock (id, name) VALUES (34, NULL), (35, NULL) ON CONFLICT (name) DO UPDATE SET count = 1
INSERT INTO stock (id, name) VALUES (2, 'bb') ON CONFLICT (id) DO UPDATE SET name = excluded.name, id = excluded.id
INSERT INTO stock (id) VALUES (1), (1) ON CONFLICT (id) DO UPDATE SET count = 1
INSERT INTO stock (id) VALUES (1) ON CONFLICT (id) DO UPDATE SET price = -1
INSERT INTO stock (id) VALUES (1) ON CONFLICT (id) DO UPDATE SET count = count + 1
INSERT INTO stock (id) VALUES (1) ON CONFLICT (count) DO NOTHING
INSERT INTO stock (id) VALUES (1) ON CONFLICT (id) DO UPDATE SET count = (SELECT max(id) FROM awkward)
TABLE stock
-- Changes
UPDATE stock SET count = count + 1, price = count / 3.0 WHERE id <= 2 RETURNING id, price, count
UPDATE stock SET (name, price) = ('z', DEFAULT), doc = doc || '{"c": 3}', tags = '{}' WHERE id = 1 RETURNING *
UPDATE stock s SET (count, price) = (SELECT a.id * 2, a.id FROM awkward a WHERE a.id = s.id) WHERE id < 5
UPDATE stock SET tags[1] = 'first' RETURNING id, tags
UPDATE stock SET tags[id + 1] = name WHERE id < 4 RETURNING id, tags
UPDATE stock SET count = a.whole FROM awkward a WHERE a.id = stock.id AND a.flag
UPDATE stock SET count = 9 FROM awkward a WHERE stock.id = 2
UPDATE stock SET count = 8 FROM awkward a WHERE stock.id = 2 RETURNING stock.id
UPDATE stock SET id = id + 100 WHERE id > 29
UPDATE stock SET count = 0 WHERE false RETURNING id
UPDATE stock SET id = 1 WHERE id = 2
UPDATE stock SET count = NULL
UPDATE stock SET price = -1
UPDATE stock SET count = 1, count = 2
UPDATE stock SET count = sum(id)
DELETE FROM stock USING awkward a WHERE stock.id = a.whole
DELETE FROM stock WHERE id IN (SELECT id + 10 FROM awkward) RETURNING id, to_json(stock)
WITH old AS (SELECT 20 AS id) DELETE FROM stock s WHERE EXISTS (SELECT FROM old WHERE old.id <= s.id)
TABLE stock
