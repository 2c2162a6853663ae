-- Joins
SELECT e.name, d.name FROM emp e JOIN dept d ON d.id = e.dept_id
SELECT e.id, d.id FROM emp e LEFT OUTER JOIN dept d ON d.id = e.dept_id AND d.city = 'Oslo'
SELECT e.id, d.id FROM emp e RIGHT JOIN dept d ON d.id = e.dept_id WHERE e.id IS NULL OR e.active
SELECT * FROM emp FULL JOIN dept USING (id)
SELECT * FROM dept NATURAL JOIN (SELECT dept_id AS id, salary FROM emp) s
SELECT d.id, e.id, v.id FROM dept d LEFT JOIN (emp e JOIN event v ON v.emp_id = e.id) ON e.dept_id = d.id
SELECT count(*) FROM dept a, dept b RIGHT JOIN emp e ON e.dept_id = b.id CROSS JOIN (dept c CROSS JOIN dept x)
SELECT d.*, e.name FROM dept AS d, emp AS e WHERE e.dept_id = d.id AND e.salary > 4000
SELECT a, b FROM dept AS t (a, b)
-- LATERAL and functions in FROM
SELECT d.id, top.name FROM dept d, LATERAL (SELECT name FROM emp WHERE dept_id = d.id ORDER BY salary DESC, id LIMIT 1) top
SELECT d.id, s.total FROM dept d LEFT JOIN LATERAL (SELECT sum(salary) AS total FROM emp WHERE dept_id = d.id HAVING count(*) > 1) s ON true
SELECT e.id, x.twice FROM emp e CROSS JOIN LATERAL (SELECT e.id * 2 AS twice) x
SELECT e.id, v.* FROM emp e CROSS JOIN LATERAL (VALUES ('boss', boss), ('dept', dept_id)) v (what, n)
SELECT * FROM generate_series(1, 10, 4)
SELECT n FROM generate_series(3, 1, -1) n
SELECT d.id, g FROM dept d, generate_series(1, d.id) AS g
SELECT generate_series(1, 3) AS n
SELECT * FROM unnest(ARRAY['a', 'b']) WITH ORDINALITY AS t (letter, n)
SELECT id, part FROM event, unnest(string_to_array(note, ',')) AS part
SELECT id, unnest(ARRAY[id, boss]) FROM emp
-- Aggregates
SELECT count(*), count(boss), count(DISTINCT boss), sum(id), sum(salary), avg(id), min(name), max(hired), bool_and(active), bool_or(active), every(id > 0) FROM emp
SELECT count(*), sum(id), max(name), string_agg(name, ','), array_agg(id) FROM emp WHERE false
SELECT dept_id, count(*) FILTER (WHERE active), sum(DISTINCT salary), string_agg(name, ', ' ORDER BY id DESC), array_agg(boss ORDER BY id), array_agg(DISTINCT salary ORDER BY salary) FROM emp GROUP BY 1
SELECT stddev(salary), var_pop(id), corr(id, salary), percentile_cont(0.5) WITHIN GROUP (ORDER BY salary), percentile_disc(0.25) WITHIN GROUP (ORDER BY hired DESC) FROM emp
SELECT sum(took), max(took), min(at), sum(value), sum(id) / 2 FROM event
SELECT id % 2 AS odd, count(*) FROM emp GROUP BY odd HAVING sum(id) > 9
SELECT id % 2 + 1, max(id) - min(id) FROM emp GROUP BY id % 2 ORDER BY count(boss), 1
SELECT 1 FROM emp HAVING count(*) > 1
SELECT dept_id, active, sum(salary), grouping(dept_id, active) FROM emp GROUP BY ROLLUP (dept_id, active)
SELECT dept_id, active, count(*) FROM emp GROUP BY CUBE (dept_id, active) HAVING grouping(active) = 1
SELECT dept_id, boss, active, count(*) FROM emp GROUP BY active, GROUPING SETS ((dept_id, boss), dept_id, ())
SELECT count(*) FROM emp WHERE false GROUP BY ()
-- DISTINCT, ORDER BY and LIMIT
SELECT DISTINCT dept_id, salary > 5000 FROM emp
SELECT DISTINCT ON (dept_id) dept_id, name FROM emp ORDER BY dept_id, salary DESC, id
SELECT DISTINCT ON (1) active, count(*) FROM emp GROUP BY active, dept_id ORDER BY 1 DESC, 2 DESC LIMIT 2
SELECT name FROM emp ORDER BY salary DESC, id
SELECT name FROM emp ORDER BY boss NULLS FIRST, bonus DESC NULLS LAST LIMIT 4 OFFSET 1
SELECT -id AS id FROM emp ORDER BY id OFFSET 2 LIMIT 2
SELECT id FROM emp ORDER BY id OFFSET 1 ROW FETCH FIRST 2 ROWS ONLY
SELECT id FROM emp ORDER BY id FETCH FIRST ROW ONLY
SELECT salary FROM emp ORDER BY salary FETCH FIRST 3 ROWS WITH TIES
SELECT id FROM emp ORDER BY id LIMIT ALL
SELECT id FROM emp ORDER BY id LIMIT 1 + 1 OFFSET NULL
SELECT ALL id FROM emp LIMIT 0
-- Windows
SELECT id, row_number() OVER (ORDER BY id DESC), rank() OVER w, dense_rank() OVER w, percent_rank() OVER w, cume_dist() OVER w, ntile(4) OVER (ORDER BY id) FROM emp WINDOW w AS (ORDER BY salary)
SELECT id, lag(name) OVER w, lead(id, 2, -1) OVER w, first_value(name) OVER w, last_value(name) OVER w, nth_value(id, 2) OVER w FROM emp WINDOW w AS (PARTITION BY dept_id ORDER BY id)
SELECT id, sum(salary) OVER (), sum(salary) OVER (ORDER BY salary), avg(id) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING), count(*) FILTER (WHERE active) OVER (ORDER BY id ROWS 2 PRECEDING) FROM emp
SELECT id, count(*) OVER (ORDER BY hired RANGE BETWEEN INTERVAL '2 years' PRECEDING AND CURRENT ROW), sum(id) OVER (ORDER BY salary RANGE BETWEEN 1000 PRECEDING AND UNBOUNDED FOLLOWING) FROM emp
SELECT id, max(id) OVER (w ORDER BY id ROWS UNBOUNDED PRECEDING) FROM emp WINDOW w AS (PARTITION BY active)
SELECT dept_id, sum(salary), sum(salary) / sum(sum(salary)) OVER (), rank() OVER (ORDER BY count(*) DESC) FROM emp GROUP BY dept_id
SELECT name FROM (SELECT name, row_number() OVER (PARTITION BY dept_id ORDER BY salary DESC, id) AS n FROM emp) ranked WHERE n = 1
SELECT id FROM emp ORDER BY sum(id) OVER (PARTITION BY dept_id), id
-- Subqueries
SELECT name FROM emp WHERE salary > (SELECT avg(salary) FROM emp)
SELECT id, (SELECT count(*) FROM emp WHERE dept_id = dept.id), (SELECT name FROM emp WHERE dept_id = dept.id ORDER BY id LIMIT 1) FROM dept
SELECT id, id IN (SELECT boss FROM emp), id NOT IN (SELECT boss FROM emp WHERE boss > 1), EXISTS (SELECT 1 FROM event WHERE emp_id = e.id) FROM emp e
SELECT id FROM dept WHERE id NOT IN (SELECT dept_id FROM emp)
SELECT id FROM dept d WHERE NOT EXISTS (SELECT 1 FROM emp e WHERE e.dept_id = d.id AND EXISTS (SELECT 1 FROM event WHERE emp_id = e.id AND value > d.id))
SELECT id, salary >= ALL (SELECT salary FROM emp WHERE dept_id = 1), id < ANY (SELECT boss FROM emp), id = SOME (SELECT id FROM dept) FROM emp
SELECT id FROM emp WHERE (dept_id, salary) IN (SELECT dept_id, max(salary) FROM emp GROUP BY dept_id)
SELECT dept_id, (SELECT name FROM dept WHERE id = dept_id) FROM emp GROUP BY dept_id HAVING count(*) > (SELECT count(*) FROM event WHERE emp_id = dept_id)
SELECT ((SELECT 1) + 1), (((SELECT 2))), 1 IN ((SELECT 1) UNION (SELECT 2)), 1 IN ((SELECT 1), 2)
-- WITH, VALUES and set operations
WITH rich AS (SELECT * FROM emp WHERE salary > 5000), n (count) AS (SELECT count(*) FROM rich) SELECT name, count FROM rich, n
WITH emp AS MATERIALIZED (SELECT id + 1 AS id FROM emp) SELECT a.id FROM emp a JOIN emp b ON a.id = b.id + 1
SELECT * FROM (WITH t AS NOT MATERIALIZED (SELECT 1 AS a) SELECT a FROM t UNION ALL SELECT a + 1 FROM t) s
WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 5) SELECT sum(i) FROM n
WITH RECURSIVE chain AS (SELECT id, name AS path, 0 AS depth FROM emp WHERE boss IS NULL UNION ALL SELECT e.id, path || '>' || e.name, depth + 1 FROM emp e JOIN chain ON e.boss = chain.id) SELECT * FROM chain
WITH RECURSIVE ring (n) AS (VALUES (0) UNION SELECT (n + 2) % 5 FROM ring) SELECT * FROM ring
WITH RECURSIVE plain AS (SELECT 1 AS a UNION SELECT 2) SELECT * FROM plain
VALUES (1, 'a'), (2.5, NULL) ORDER BY 1 DESC
TABLE dept
SELECT dept_id FROM emp UNION SELECT id FROM dept ORDER BY dept_id DESC
SELECT boss FROM emp INTERSECT ALL SELECT emp_id FROM event
SELECT boss FROM emp EXCEPT ALL SELECT id FROM dept
SELECT 1 UNION SELECT 2 INTERSECT SELECT 3 EXCEPT DISTINCT SELECT 4
(SELECT id FROM emp ORDER BY id LIMIT 2) UNION ALL (SELECT salary FROM emp ORDER BY 1 LIMIT 1) ORDER BY 1
SELECT NULL AS a, '2026-01-01' AS b UNION ALL SELECT id, hired FROM emp
WITH RECURSIVE up (id) AS (SELECT 5 UNION SELECT e.boss FROM up JOIN emp e USING (id) WHERE e.boss IN (SELECT id FROM event)) SELECT up.id, d.name FROM up JOIN dept d ON d.id = up.id
SELECT id, (WITH RECURSIVE c (n) AS (SELECT e.id UNION ALL SELECT n - 1 FROM c WHERE n > 1) SELECT count(*) FROM c) FROM emp e
WITH RECURSIVE endless (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM endless) SELECT n FROM endless LIMIT 3
SELECT count(DISTINCT (dept_id, salary)), count((boss, hired)) FROM emp
SELECT range FROM (SELECT id AS range, id AS rows FROM emp) t WHERE range BETWEEN 1 AND 2 ORDER BY rows
SELECT dept_id, boss, count(*) FROM emp GROUP BY DISTINCT ROLLUP (dept_id), ROLLUP (dept_id, boss)
SELECT 'all' AS k, 'all' AS j, dept_id, count(*) FROM emp GROUP BY ROLLUP (1, 3)
SELECT x.* FROM dept d, LATERAL (SELECT d.*) x WHERE EXISTS (SELECT FROM emp WHERE dept_id = d.id)
SELECT id FROM emp ORDER BY (dept_id, salary) DESC, id USING >
SELECT r::text FROM (SELECT DISTINCT (dept_id, active) AS r FROM emp ORDER BY 1 LIMIT 3) s
SELECT (d).name, row_number() OVER (ORDER BY d DESC), count(*) OVER (PARTITION BY (city, id > 2)) FROM dept d
SELECT id, (dept_id, id) BETWEEN (1, 4) AND (2, 1), (dept_id, boss) > (SELECT id, 1 FROM dept WHERE id = e.id) FROM emp e
SELECT id, generate_series(1, unnest(ARRAY[id, 2])), unnest(ARRAY['a', 'b', 'c']) FROM dept
SELECT id, (json_each_text(json_build_object('n', name, 'c', city))).* FROM dept
SELECT x.* FROM dept, ROWS FROM (generate_series(1, id), json_each_text('{"k": 1}')) WITH ORDINALITY x(a, b, c, n)
SELECT r.id, r.doc::text, r."On" FROM jsonb_to_recordset('[{"id": 1, "doc": {"a": 1}}, {"doc": null, "On": "2026-01-31"}]') AS r(id int, doc jsonb, "On" date)
SELECT '0044-03-15 BC'::date::text, 'Feb 29, 1 BC 10:00'::timestamp::text, '2020-01-01 AD'::date, interval '3 months - 1 day', int4(2.5)
SELECT var_pop(x), covar_pop(x, 1) FROM (VALUES ('infinity'::float8)) v(x)
SELECT rank(5000) WITHIN GROUP (ORDER BY salary), dense_rank(5200) WITHIN GROUP (ORDER BY salary DESC), percent_rank(5000) WITHIN GROUP (ORDER BY salary), cume_dist(5200) WITHIN GROUP (ORDER BY salary) FROM emp
SELECT dept_id, rank(5200, 'c') WITHIN GROUP (ORDER BY salary NULLS FIRST, name DESC) FILTER (WHERE id > 1) FROM emp GROUP BY 1
SELECT j.*, name FROM dept JOIN (SELECT id FROM emp) e USING (id) AS j WHERE j.id > 1
SELECT (jsonb_populate_record(d, '{"city": null, "id": "7"}')).* FROM dept d
SELECT a, c::text FROM jsonb_to_recordset('[{"a": 1, "c": [1, 2]}, {"a": 2, "c": "{3}"}, {}]') t (a int, c int[])
SELECT count(DISTINCT gen_random_uuid()), bool_and(clock_timestamp() >= statement_timestamp()) FROM emp
SELECT d.name, n FROM dept d FULL JOIN generate_series(3, 6) n ON n = d.id
SELECT took::time::text, at::time::interval::text, int4range '[1,3)' @> id::int, ARRAY[[id, 2], [3, 4]]::text FROM event
