-- Each line must give PostgreSQL's very digits under its conventions, and otherwise the nearest doubles.
SELECT id % 2, sum(a / b), avg(a / b), variance(a / b), stddev(wide), avg(wide) FROM amount GROUP BY 1 ORDER BY 1
SELECT sqrt(a), ln(b), log(b), exp(b / 10), power(b, 1.5), wide / b, sum(a / b) OVER (ORDER BY id) FROM amount ORDER BY id
SELECT id, (max(x) OVER ())::text FROM (SELECT id, (1e18 + id * 7 % 5) / 3.0 * (2 - id % 2 * 4) AS x FROM amount) s ORDER BY x, id
SELECT count(*) OVER (ORDER BY id / 10.0 RANGE 0.1 PRECEDING) FROM amount ORDER BY id
SELECT 'x' || coalesce(rare, 0), greatest(a, 500), CASE WHEN id = 1 THEN a ELSE id END * 2, lag(a, 1, 0) OVER (ORDER BY id), ARRAY[a, b]::text FROM amount ORDER BY id
SELECT id % 2, sum(CASE WHEN id = 1 THEN a ELSE 0 END), max(coalesce(rare, 100)) FROM amount WHERE coalesce(rare, 0) < 50 GROUP BY 1 ORDER BY 1
SELECT x, x::text AS written FROM (SELECT a AS x FROM amount UNION ALL VALUES (1), (0.125)) s ORDER BY x
SELECT id / 2.0 FROM amount EXCEPT SELECT 1.5 ORDER BY 1
SELECT written::numeric, (tiny / 1e20)::numeric, (tiny * 1e30)::numeric, round(tiny::numeric, 5), trunc(tiny::numeric, 17) FROM amount ORDER BY id
SELECT (ARRAY[tiny]::numeric[])[1], string_to_array(written, ',')::numeric[]::text, quotients[1], quotients::text FROM amount ORDER BY id
SELECT generate_series(1, (id::text)::numeric) FROM amount ORDER BY 1
SELECT greatest(tiny::real, 0)::text, coalesce(rare::real, 0.1)::text FROM amount ORDER BY id
WITH RECURSIVE r(i, x) AS (SELECT 1, 100::numeric UNION ALL SELECT i + 1, x * 1.05 FROM r WHERE i < 25) SELECT x FROM r ORDER BY i
WITH s AS (SELECT id, quotients[1] AS q, random() FROM amount) SELECT a.q, b.q FROM s a JOIN s b USING (id) ORDER BY id
SELECT sum(ln(x)), sum(log(x)), sum(log(1.5, x)), sum(sqrt(x)), sum(exp(x / 40 - 9)), sum(power(x, -1.37)), sum(1.0001 ^ x) FROM (SELECT (g * g * 0.01003)::numeric(9,5) AS x FROM generate_series(1, 300) g) s
SELECT g, g::text AS written, n FROM generate_series(1, 2.2, 0.5) WITH ORDINALITY s(g, n) ORDER BY n
SELECT id, g, g::text AS written FROM amount, generate_series(3, id, -0.75) g ORDER BY id, g
SELECT id, generate_series(written::numeric, 1.5) FROM amount ORDER BY 1, 2
SELECT generate_series(0, written::numeric) FROM amount ORDER BY 1
SELECT (ARRAY[a] || ARRAY[b])::text, (id || ARRAY[a])::text, array_append(ARRAY[id], b)::text, array_replace(ARRAY[a, a], a, 1)::text, coalesce(ARRAY[a], ARRAY[b])::text, (ARRAY[a] || b)[1] FROM amount ORDER BY id
SELECT (id % 3 + 1) / 2.0 FROM amount INTERSECT ALL SELECT least(id, 2) / 2.0 FROM amount ORDER BY 1
SELECT (id % 3) * 1.50 FROM amount EXCEPT ALL VALUES (1.5), (3) EXCEPT ALL SELECT 3 ORDER BY 1
SELECT id::text FROM amount JOIN (SELECT id / 2.0 AS id FROM amount) s USING (id) ORDER BY 1
SELECT (make_timestamp(1996 + id, 12, 31, 23, 59, 59.5))::timestamp(0)::text FROM amount ORDER BY id
SELECT id, 11 / 9.0, a / b, id / 9.0, a / b * 100, wide / b, b / wide, rare / a, -a / 3 FROM amount ORDER BY id
SELECT id, rank() OVER (ORDER BY 1.6 * id / (1.2 * id)) FROM amount ORDER BY 1.6 * id / (1.2 * id) DESC, id
SELECT id, -a / b AS q FROM amount ORDER BY q, id LIMIT 3
SELECT sum(a / b), avg(b / a), sum(wide / b), sum(a / b * 100), sum(CASE WHEN id > 2 THEN a / b ELSE 0 END), sum(rare / b) FILTER (WHERE id > 1), avg(wide) FROM amount
SELECT avg(plain * 111111111), max(plain * 111111111 / 7) FROM rate
WITH RECURSIVE t (x) AS (SELECT 0::numeric UNION SELECT (x + 0.5) % 2 FROM t) SELECT x::text FROM t ORDER BY 1
WITH RECURSIVE t (x) AS (SELECT 1.0 UNION SELECT x * 1.0 FROM t) SELECT x::text FROM t
SELECT x::text FROM generate_series(1, 2 + (random() * 0)::int, 0.50) x ORDER BY 1
SELECT a::text FROM amount JOIN (SELECT a * 1.0 AS a FROM amount) r USING (a) ORDER BY 1
SELECT x::text FROM (SELECT id AS x FROM amount) l JOIN (SELECT id::numeric(9,2) AS x FROM amount) r USING (x) ORDER BY 1
SELECT sum(0.1::real)::text, (sum(g::real / 7::real) FILTER (WHERE g > 3))::text FROM generate_series(1, 1000) g
SELECT id, sum(a / 2), sum((id - 1) / 100.0), sum(b * 1000 / 8), avg(rare / 1.25), sum(b / 1000 / 4) FROM amount GROUP BY id ORDER BY id
SELECT id % 3, round(stddev(a), 2), round(variance(b), 1) FROM amount GROUP BY 1 HAVING CASE avg(a) WHEN 0 THEN 0 ELSE stddev(a) / avg(a) END > 0.5 ORDER BY 1
SELECT sum(a / b + rare), sum(rare / b - a / 7 + 1), avg(id - b / a) FILTER (WHERE id > 1) FROM amount
SELECT id, (id * 123456789012345678 + coalesce(rare, 0)) / 7 FROM amount ORDER BY id
SELECT g, (sum(r) OVER (ORDER BY g))::text, (sum(r) OVER (PARTITION BY g % 2 ORDER BY g ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING))::text, (sum(r) FILTER (WHERE g > 9) OVER ())::text FROM (SELECT g, nullif(g % 50, 0)::real / 7::real AS r FROM generate_series(1, 300) g) s ORDER BY g
SELECT g % 3, sum(g::real / 7::real ORDER BY g DESC)::text, (sum(sum(g::real / 7::real ORDER BY g)) OVER (ORDER BY g % 3))::text FROM generate_series(1, 300) g GROUP BY 1 ORDER BY 1
SELECT (g * 4 + 34107500)::real::text, (g * 1e22)::float8::text, (-g * 1e9)::real::text FROM generate_series(1, 60) g ORDER BY g
