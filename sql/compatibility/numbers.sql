-- Exact at the multiples of 30 degrees where the sine is 0, a half or 1, as PostgreSQL's is.
CREATE MACRO pg.sine_of_degrees(x) AS CASE
  WHEN x % 180 = 0 THEN 0
  WHEN abs(x % 180) IN (30, 150) THEN sign(sin(radians(x % 360))) / 2
  WHEN abs(x % 90) = 45 THEN sign(sin(radians(x % 360))) * sqrt(0.5)
  WHEN isinf(x) THEN pg.fail('22003', 'input is out of range')
  ELSE sin(radians(x % 360))
END;
