-- Arithmetic
SELECT 7 / 2, -7 / 2, 7 % -3, -7 % 3, 2 + 3 * 4, -2 ^ 2, 2 ^ 3 ^ 2, 1.5 * 2.25, 1e3, .5, 5.
SELECT id / 2, id % 4, -id, +id, id * 1.5, salary + 1, salary * salary, salary / 3, bonus / 2 FROM emp
SELECT 2147483648 - 1, -2147483648, 9223372036854775808, 0.1 + 0.2 = 0.3
SELECT abs(bonus), sign(bonus), ceil(bonus), ceiling(salary), floor(salary), round(bonus), round(salary), round(salary, 1), round(salary, -2), trunc(salary, 1), trunc(bonus) FROM emp
SELECT round(avg(salary), 2), round(sum(salary) / count(*), 3), round(100.0 * count(bonus) / count(*), 1) FROM emp
SELECT mod(id, 4), power(id, 2), sqrt(id), exp(id), ln(id), log(id), log(2, id), cbrt(id), pi(), div(salary, 7), round(id) FROM emp
SELECT sin(id), cos(id), tan(id), atan2(id, 2), degrees(id), radians(id) FROM emp
SELECT width_bucket(salary, 0, 10000, 4), greatest(id, boss, 3), least(bonus, id) FROM emp
SELECT id & 3, id | 8, id # 5, ~id, id << 2, -id >> 1 FROM emp
-- Logic
SELECT id, active IS TRUE, active IS NOT FALSE, active IS UNKNOWN, NOT active, active AND boss > 1, active OR boss > 1 FROM emp
SELECT id, boss ISNULL, boss NOTNULL, boss IS DISTINCT FROM 1, boss IS NOT DISTINCT FROM NULL, boss = 1 IS NULL FROM emp
SELECT id, id BETWEEN 2 AND 4, id NOT BETWEEN boss AND 3, id BETWEEN SYMMETRIC 4 AND 2, boss IN (1, NULL), boss NOT IN (2, 3), id != 2 FROM emp
SELECT id FROM emp WHERE NOT id = 2 AND id BETWEEN 1 + 1 AND 5 OR name = 'Ada'
SELECT id, (dept_id, boss) = (2, 1), (dept_id, boss) <> (2, 1), (dept_id, id) > (1, 3), (dept_id, id) <= (2, 1), (dept_id, boss) IN ((1, 1), (3, 2)) FROM emp
SELECT CASE dept_id WHEN 1 THEN 'one' WHEN 2 THEN 'two' END, CASE WHEN bonus <> 0 THEN 1 / bonus ELSE 0 END, coalesce(boss, salary, 0), nullif(dept_id, 2) FROM emp
SELECT CASE WHEN id > 9 THEN 1 / (id - id) ELSE 0 END FROM emp
-- Text
SELECT upper(name), lower(name), length(name), char_length(name), octet_length(name), bit_length(name), reverse(name), md5(name), ascii(name) FROM emp
SELECT initcap(note), translate(note, 'abo', 'X0'), overlay(note PLACING '**' FROM 2 FOR 3), overlay(note PLACING '*' FROM 1) FROM event
SELECT substring(name FROM 2 FOR 3), substring(name, 2), substring(name FOR 2), substr(name, 0, 3), left(name, -1), right(name, 2), position('e' IN name), strpos(name, 'b') FROM emp
SELECT trim(name), trim(BOTH 'Ab' FROM name), trim(LEADING FROM name), trim(TRAILING ' ' FROM name), trim(name, 'A'), ltrim(name, ' E'), btrim(name) FROM emp
SELECT lpad(id::text, 3, '0'), rpad(name, 4), repeat('ab', id), replace(name, 'b', 'BB'), chr(64 + id), starts_with(name, 'A') FROM emp
SELECT name || '/' || id, name || NULL, concat(name, ':', salary, hired), concat_ws('-', boss, name, NULL, dept_id), concat(active) FROM emp
SELECT format('%s has %s%%', name, boss) FROM emp
SELECT split_part(note, ',', 2), split_part(note, ' ', -1), string_to_array(note, ','), array_to_string(string_to_array(note, ','), '|') FROM event
SELECT name LIKE 'A%', name NOT LIKE '_o%', name ILIKE 'B%', name NOT ILIKE '%D%', name LIKE '%\%\_%', name LIKE '50!%%' ESCAPE '!', name ~~ 'A%' FROM emp
SELECT name ~ '^[A-C]', name !~ 'o', name ~* '^b', name !~* 'E', name SIMILAR TO '(A|b)%', name NOT SIMILAR TO '%[0-9]_%' FROM emp
SELECT regexp_replace(note, '[aeiou]', '*'), regexp_replace(note, '(\d+)', '<\1>', 'g'), regexp_replace(note, 'HELLO', 'x', 'i'), substring(note FROM '\d+'), substring(note FROM 'of (\d+)') FROM event
SELECT 'it''s', E'a\tb\\c\'d\x41\u00e9', $$a'b$$, $x$a b$x$, U&'\00e9', 'a' < 'B', 'a ' = 'a', 'ü😀'
SELECT name FROM emp ORDER BY name COLLATE "C" DESC
-- Casts
SELECT '12'::int + 1, ' 12 '::integer, '1.50'::numeric, '1e2'::float8, 't'::boolean, 2.5::int, 3.5::float8::int, -2.5::int, true::int, 1::boolean
SELECT id::text || 'x', salary::int, salary::float, bonus::bigint, id::numeric(5,2), salary::text, hired::text, active::text, CAST(name AS varchar(2)), trim(name)::char(1) FROM emp
SELECT id::double precision / 4, id::real, id::int2, id::int8, CAST(id AS decimal), name::character varying(3), 1 + id::float * 2, -id::numeric FROM emp
SELECT bonus::text, bonus::numeric(14,1), round(bonus::numeric, 2) FROM emp
SELECT '2026-01-02'::date, '2026-01-02 03:04'::timestamp, '03:04'::time, '2026-01-02 03:04+02'::timestamptz, '1 day'::interval, CAST('2026-01-02' AS timestamp without time zone)
SELECT DATE '2026-1-2', TIME '03:04:05.5', TIMESTAMP '2026-01-02T03:04:05', TIMESTAMPTZ '2026-01-02 03:04:05-08', TIMESTAMP WITH TIME ZONE '2026-01-02 03:04:05Z', integer '4'
SELECT at::date, at::time, at::text, instant::date, instant::timestamp, instant::text, took::text, at::timestamp(0), at::time(3) FROM event
SELECT 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid, '\x00ff'::bytea, length('abc'::bytea), '{1,2}'::int[], 'NaN'::float8 > 1e308, '-Infinity'::float8
-- Arrays
SELECT ARRAY[id, boss], (ARRAY[id, boss])[2], (ARRAY[id])[5], cardinality(ARRAY[1, 2]), array_length(ARRAY[id, 2], 1), id = ANY (ARRAY[1, 3]), id <> ALL (ARRAY[1, boss]) FROM emp
SELECT id FROM emp WHERE id = ANY ('{1,4}')
SELECT ARRAY[]::int[], ARRAY['a', NULL], ARRAY(SELECT id FROM dept ORDER BY id DESC), ARRAY(SELECT id FROM dept WHERE false)
-- Names of columns
SELECT ID, Emp.Name, id AS "Mixed Case", id AS Folded, id bare, 1, 'a', id + 1, -id, (id), NULL FROM EMP
SELECT id::text, 1::int, 'a'::varchar, CAST(id + 1 AS bigint), DATE '2026-01-01', INTERVAL '1 day', CASE WHEN true THEN 1 END, CASE WHEN true THEN 1 ELSE id END, ARRAY[1] FROM emp
SELECT (SELECT max(id) FROM dept), EXISTS (SELECT 1), trim(name), extract(year FROM hired), coalesce(id, 1), position('a' IN name), hired::timestamp AT TIME ZONE 'UTC' FROM emp
SELECT id AS year, id AS value, id AS date, id AS count, id AS order, id AS user, id AS from, id month_, id rank, id position, id result FROM emp
SELECT year, month, day, date, time, timestamp, value, count, sum, rank, range, rows, key, language, system, result, start, method, period, position, text FROM (SELECT 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21) t (year, month, day, date, time, timestamp, value, count, sum, rank, range, rows, key, language, system, result, start, method, period, position, text)
SELECT /* a /* nested */ comment */ 1 AS größe, 2 AS "a""b", pg_catalog.abs(-1) -- the end
SELECT 1 WHERE false UNION ALL SELECT 2 WHERE true ORDER BY 1
-- Operators that bind between arithmetic and comparison
SELECT 'a' || 1 + 2, 1 + 2 || 'a', 'a' || 2 * 3 || 'b' = 'a6b', 1 | 2 + 4 & 7, 1 << 31, 'ab' || 'c' LIKE 'a%'
SELECT '{"a": {"b": "x"}, "a/b": 2}'::json -> 'a' ->> 'b', '{"a/b": 2}'::json ->> 'a/b', '[1, null]'::json ->> 1, '[1, 2]'::json ->> -1, '{}'::json ->> 'a'
SELECT to_char(salary, 'FM999,990.00'), to_char(salary, '99999'), to_char(bonus, '990.9'), to_char(id, '000'), to_char(bonus, 'FM9.99') FROM emp
SELECT bonus::numeric::text, '20260102'::date, '2026/1/5'::date, '2026-07-02 03:04 Europe/Berlin'::timestamptz FROM emp
SELECT 'k' || id % 2, active IS DISTINCT FROM id = 2, NOT boss IS NULL, - id::int ^ 2, id IN (1) = active, name NOT LIKE 'b' || '%' AND id = 3 FROM emp
SELECT cardinality(x), array_length(x, 2), array_ndims(x), array_dims(x), array_lower(x, 2), x[1][2], x[1], array_to_string(x, ','), 4 = ANY (x), x @> ARRAY[ARRAY[6, 2]] FROM (SELECT ARRAY[ARRAY[id, 2, 3], ARRAY[4, 5, 6]] AS x FROM dept) t
SELECT unnest(x), generate_subscripts(x, 2) FROM (SELECT array_agg(ARRAY[id, -id] ORDER BY id) AS x FROM dept) t
SELECT extract(year FROM t), extract(isoyear FROM t), extract(decade FROM t), date_trunc('decade', t)::text, date_trunc('century', t)::text, date_trunc('millennium', t)::text FROM (SELECT timestamp '0044-03-15 BC' + id * interval '13 years' AS t FROM emp) s
