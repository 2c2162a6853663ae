-- Quotients and averages have PostgreSQL's digits
SELECT floor(1.15 / 0.01), round(avg(copies))::text, avg(copies)::int, avg(copies)::text, avg(price)::text FROM film WHERE copies IN (2, 3) AND id < 3
SELECT id, (price / 3)::text, (price / 0.01)::int, (1 / price)::text, (price / 7 * 7)::text, (price / 3 - price / 7)::text, (-(price / 3))::text, (price / 3 % 2)::text FROM film
SELECT id, round(price / 8, 2)::text, trunc(price / 7, 3)::text, ceil(price / 0.01)::text, round(price / 3, id)::text, abs(price / -3)::text, div(price, 0.07)::text FROM film
SELECT id, price / 0.01 = 1999, price / 0.01 >= 115, price / 3 * 3 < price, price / 2 IN (0.575, 50), price / 3 BETWEEN 0.1 AND price / 2, greatest(price / 3, 1, NULL)::text FROM film
SELECT id FROM film WHERE price > (SELECT avg(price) FROM film) OR copies <= (SELECT avg(copies) - 1 FROM film)
SELECT id FROM film f WHERE copies >= (SELECT avg(copies) FROM film g WHERE g.rating = f.rating)
SELECT sum(price / 3)::text, avg(price / 7)::text, min(price / 3)::text, max(1 / price)::text, count(DISTINCT copies / 2.0), sum(DISTINCT copies / 2.0)::text, avg(DISTINCT copies)::text FROM film
SELECT (copies / 2.0)::text, count(*) FROM film GROUP BY copies / 2.0 HAVING avg(price) > 1
SELECT id, (avg(price) OVER (ORDER BY id ROWS 1 PRECEDING))::text, (sum(price / 3) OVER (ORDER BY id))::text, rank() OVER (ORDER BY price / 3) FROM film
SELECT q::text FROM (SELECT price / 2 AS q FROM film UNION SELECT copies / 3.0 FROM film WHERE id = 4) s
SELECT count(*) FROM (SELECT copies / 3.0 FROM film INTERSECT SELECT 1) s
WITH r AS (SELECT id, price / 3 AS q, random() AS x FROM film) SELECT a.id, (a.q + b.q)::text FROM r a JOIN r b ON a.x = b.x
SELECT rating, avg(price), sum(price) / count(*), coalesce(avg(copies), 0) FROM film GROUP BY rating ORDER BY 2, 1
-- Enums
SELECT id, rating >= 'PG-13', rating BETWEEN 'PG' AND 'R', rating IN ('G', 'R'), rating = 'R'::rating, greatest(rating, 'PG'), rating = ANY ('{G,R}') FROM film
SELECT id, rating, rank() OVER (ORDER BY rating DESC) FROM film ORDER BY rating, id
SELECT min(rating), max(rating), array_agg(DISTINCT rating)::text, mode() WITHIN GROUP (ORDER BY rating), percentile_disc(0.9) WITHIN GROUP (ORDER BY rating) FROM film
SELECT a.id, b.id FROM film a JOIN film b ON a.rating < b.rating WHERE a.rating > ALL (SELECT rating FROM film WHERE id = 3)
-- citext and char(n)
SELECT id, mail = 'zoe@example.com', mail < 'B', mail LIKE 'zoe%', mail ~ 'EXAMPLE', mail::text = 'zoe@example.com', mail IN (SELECT mail FROM film WHERE id = 6) FROM film
SELECT lower(mail::text), count(*) FROM film GROUP BY ROLLUP (mail)
SELECT count(DISTINCT mail), cardinality(array_agg(DISTINCT mail)), (SELECT count(*) FROM (SELECT mail FROM film UNION SELECT mail FROM film) s) FROM film
SELECT a.id, b.id, count(*) OVER (PARTITION BY a.mail) FROM film a JOIN film b USING (mail)
SELECT id, code = 'ab  ', code IN ('cd ', 'a'), code < 'ab ', code || '|', length(code) FROM film
-- Addresses and money
SELECT id, ip::text, concat(ip), ip = '10.0.0.9', ip << net, ip <<= '10.0.0.0/24', host(ip), net > '10.0.0.0/8', ip = net FROM film ORDER BY ip, id
SELECT id, owed > '100', owed = '$99.00', owed::numeric, owed::text FROM film ORDER BY film.owed, id
SELECT id, span::text, span IS NULL FROM film WHERE span::text <> '[1,5)'
-- JSON
SELECT id, doc->'n' > '2', doc->'n' = '1', doc->>'n', (doc->'n')::int, (doc->'n')::numeric > 1, doc #>> '{o,k}', doc @> '{"tags": ["b"]}', doc ?? 'o', doc['tags'][0]::text FROM film ORDER BY doc, id
SELECT id, (raw->'a')::text, raw->>'b', raw::jsonb::text, (doc || '{"z": 1}' || raw::jsonb)::text, (doc - 'n')::text, title || (doc->>'n') FROM film
SELECT count(DISTINCT doc->'n'), json_agg(price ORDER BY id)::text, jsonb_agg(doc->'n' ORDER BY id)::text, jsonb_object_agg(id, rating)::text, json_object_agg(id, tags ORDER BY id)::text FROM film
SELECT jsonb_build_object('id', id, 'doc', doc, 'q', price / 3, 'at', timestamptz '2026-01-05 10:00+02', 'tags', tags)::text, json_build_array(title, took, raw, NULL)::text FROM film
SELECT id, t, value::text FROM film, jsonb_array_elements_text(doc->'tags') WITH ORDINALITY AS a (t, n), jsonb_array_elements(doc->'tags') e
SELECT id, e.key, e.value::text FROM film, jsonb_each(doc) e WHERE id < 5
-- Letters and patterns
SELECT id, upper(title), lower(title), initcap(title), title ILIKE '%müller', title ~* 'émile', title ~ '^\w+ \w+$', title ~ '(\w+) \1', title SIMILAR TO '%[[:upper:]]' FROM film
SELECT id FROM film WHERE lower(title) = 'zoë müller' OR upper(title) > 'É' ORDER BY lower(title)
SELECT id, title LIKE ANY (ARRAY['b%', '%end']), title NOT ILIKE ALL ('{z%,é%}'), title ~ ANY (tags), 'new' LIKE title ESCAPE '', substring(title SIMILAR '% #"%#"' ESCAPE '#') FROM film
-- Order and guards
SELECT string_agg(title, ','), array_agg(id), json_agg(copies)::text FROM (SELECT * FROM film ORDER BY price DESC) s WHERE id > 1
SELECT copies, array_agg(id) FROM (SELECT id, copies FROM film ORDER BY rating, id LIMIT 5) s GROUP BY copies
SELECT id, row_number() OVER (), lag(id) OVER (), rank() OVER (), sum(id) OVER (), sum(id) OVER (ROWS 1 PRECEDING), array_agg(id) OVER () FROM (SELECT id FROM film ORDER BY title) s
SELECT string_agg(DISTINCT code, '/'), array_agg(DISTINCT copies), string_agg(title, code ORDER BY id) FROM film
SELECT sum(10 / copies) FILTER (WHERE copies > 0), array_agg(title::int ORDER BY 1 / copies) FILTER (WHERE title ~ '^\d+$'), stddev(price / copies) FILTER (WHERE copies <> 0) FROM film
SELECT id, sum(10 / copies) FILTER (WHERE copies > 0) OVER (ORDER BY id) FROM film
SELECT id, count(*) OVER (ORDER BY copies RANGE BETWEEN 1 PRECEDING AND 1 FOLLOWING), sum(id) OVER (ORDER BY copies DESC RANGE BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING), sum(id) OVER (ORDER BY copies RANGE BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) FROM film
SELECT id, sum(id) OVER (ORDER BY copies NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND 1 FOLLOWING), sum(id) OVER (ORDER BY copies DESC NULLS LAST RANGE BETWEEN 2 PRECEDING AND UNBOUNDED FOLLOWING), count(*) OVER (ORDER BY took RANGE '1 day' PRECEDING) FROM film
-- Aggregates that are made of others
SELECT regr_count(price, copies), regr_slope(price, copies), regr_intercept(price, copies), regr_r2(price, copies), regr_avgx(price, copies), regr_avgy(price, copies), regr_sxx(price, copies), regr_syy(price, copies), regr_sxy(price, copies) FROM film
SELECT copies, regr_slope(price, copies), regr_r2(copies, price), bit_or(id), bit_and(id), bit_xor(id), mode() WITHIN GROUP (ORDER BY code DESC) IS NULL FROM film GROUP BY copies
SELECT avg(took)::text, (percentile_cont(0.3) WITHIN GROUP (ORDER BY took))::text, percentile_cont(ARRAY[0.25, 0.5]) WITHIN GROUP (ORDER BY copies), percentile_disc(ARRAY[0, 0.5, 1]) WITHIN GROUP (ORDER BY id DESC) FROM film
-- Arrays, names of arguments, and spellings of dates
SELECT id, tags[1:1], tags[2:], tags[:id], tags || title, tags || tags, array_position(tags, 'vip'), tags && '{vip}', array_to_string(tags, ',', '?') FROM film
SELECT make_interval(days => id, hours => 2)::text, make_date(2026, day => 3, month := id), format('%2$s %1$I', coalesce(title, ''), id), (interval '1 4:05' minute to second)::text FROM film
SELECT 'Jan 5, 2026'::date, '5 January 2026'::date, '05-Jan-26'::date, (id || '/15/2025')::date, 'Monday, Sept 7 2026 4:05 pm'::timestamp, '2026-01-05 04:05 EST'::timestamptz, '12:30 AM'::time, 'epoch'::timestamp, 'a\001'::bytea FROM film
SELECT id, split_part(mail, '@E', 2), strpos(mail, 'EXAMPLE'), replace(mail, 'e.', '-'), translate(mail, 'E', '_'), regexp_replace(mail, 'z|A', ''), regexp_replace(mail, 'e', '', 'gc'), (regexp_match(mail, 'EX.'))[1], strpos(mail, left(title, 1)), position('ZOE' in mail) FROM film
SELECT id, regexp_replace(title, '\s+', '_', 'g'), regexp_replace(title, '^(\w+) (\w+)', '\2, \1'), regexp_replace(title, 'e?(e )?', '-'), regexp_replace(title, '[e]', '\&\\', 'gi'), substring(title from '[a-z]+'), substring(title from ' (.*)$'), substring(title from 'e*e') FROM film
SELECT id, round(price / 0.02)::text, round(price / 3, 2)::text, floor(-price / 0.01)::text, ceil(price / 7)::text, trunc(-price / 7, 1)::text, (price / 2)::numeric(9,2)::text, (1 - price / 1.15)::int, round(price / 3 * 3 - price, 5)::text FROM film
SELECT id, price / 0.01 = 115, price / 3 * 3 = price, price / 3 * 3 < price, price / 3 - 1 >= 0.1 / 3, 1.15 / price <> 1 FROM film
SELECT id, price / 0.01 = 115, price / 0.01 >= 29, 201 < price / 0.01 FROM film
SELECT id, price / 0.01 * 100, 2 * (price / 4) / 0.5 FROM film
SELECT floor(price / 10)::text, count(*) FROM film GROUP BY floor(price / 10) HAVING avg(price) >= 1.15
SELECT id, span::text, raw::text, mail::text, count(*) FROM film GROUP BY id
SELECT id, span = '[1,4]', span > '[2,3)', span @> 2, 15 <@ span, span && '(3,10]', span @> '[2,3]', span << int4range(5, NULL), lower(span), upper(span), isempty(span), upper_inc(span) FROM film
SELECT id, span::text FROM film ORDER BY span DESC NULLS LAST, id
SELECT a.id, b.id, a.paid = b.paid, a.paid < b.paid, a.stay < b.stay, a.stay && b.stay, a.busy >= b.busy, a.busy && b.busy, a.busy @> b.busy, a.mac = b.mac, a.bits < b.bits, a.opens = b.opens FROM gadget a, gadget b
SELECT id, stay @> date '2026-01-31', paid @> 2.5, lower(paid)::text, upper(busy)::text, lower_inf(stay), daterange('2026-01-01', upper(stay), '(]')::text FROM gadget WHERE id <> 3
SELECT mac::text, count(*), count(DISTINCT paid), count(DISTINCT opens) FROM gadget GROUP BY mac
SELECT (id, title, NULL, copies > 2, '')::text, row(id)::text, to_json((id, price))::text, (title, copies) IS NULL, (title, copies) IS NOT NULL FROM film
SELECT f::text, row_to_json(f)::text, to_jsonb(f.*)::text, json_build_object('film', f)::text FROM (SELECT id, title, price, tags, doc FROM film) f
SELECT json_agg(g ORDER BY f.id)::text, count(g), count(g.*) FILTER (WHERE g IS NOT NULL), array_agg((f.id, f.title) ORDER BY f.id)::text FROM film f LEFT JOIN (SELECT id, bits::text FROM gadget) g USING (id)
SELECT a.id, c.id FROM film a LEFT JOIN gadget b JOIN film c ON c.id = b.id + 1 ON b.id = a.id
SELECT a.id, b.id, c.id, d.id FROM gadget a LEFT JOIN gadget b CROSS JOIN gadget c LEFT JOIN gadget d ON d.id = c.id + 1 ON b.id = a.id + 1 AND c.id > b.id JOIN film e ON e.id = a.id
SELECT j.id, j.title, k.n FROM (film JOIN gadget USING (id)) j JOIN (gadget a NATURAL JOIN (SELECT 1 AS id) b) AS k(n) ON true
SELECT count(*) FROM (SELECT FROM film) f WHERE EXISTS (SELECT FROM ONLY gadget g WHERE g.id = 2)
SELECT gadget.id FROM ONLY gadget JOIN ONLY film f ON f.id = gadget.id
SELECT id, sum(id) OVER (ORDER BY copies GROUPS BETWEEN 1 PRECEDING AND 1 FOLLOWING), count(*) OVER (ORDER BY rating GROUPS CURRENT ROW), sum(id) OVER (ORDER BY rating, code GROUPS 2 PRECEDING EXCLUDE TIES) FROM film
SELECT id, avg(price) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING EXCLUDE CURRENT ROW), max(id) OVER w, sum(id) OVER (ORDER BY id ROWS 1 PRECEDING EXCLUDE NO OTHERS) FROM film WINDOW w AS (ORDER BY copies RANGE BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE GROUP)
SELECT rating, (SELECT count(*) FROM gadget g WHERE g.id >= max(f.copies)), (SELECT avg(f.id) + min(id) FROM gadget) FROM film f GROUP BY rating HAVING EXISTS (SELECT FROM gadget WHERE id <= count(f.id))
SELECT (SELECT sum(f.copies)) FROM film f
SELECT unnest(tags) AS tag, count(*) FROM film GROUP BY 1
SELECT upper(unnest(tags)), sum(id), generate_series(1, 2) FROM film GROUP BY unnest(tags)
SELECT id, unnest(tags), generate_series(1, copies), count(*) OVER () FROM film
SELECT id, t.* FROM film, unnest(tags, ARRAY[id, copies, 0]) WITH ORDINALITY t(tag, n, place)
SELECT * FROM unnest(ARRAY[1, 2], ARRAY['a']) t(a, b)
SELECT id, sqrt(price)::text, ln(price)::text, log(price)::text, log(2, price)::text, exp(price / 10)::text, power(price, 2)::text, power(price, 0.5)::text, (price ^ -3)::text, power(2, price)::text FROM film
SELECT id, round(sqrt(price), 1), floor(power(price, 2) * 10000), ceil(log(price)), round(exp(ln(price)), 2), sqrt(price) >= 10, power(1.1, copies) = 1.21 FROM film
SELECT id, sqrt(price), -ln(price) * 2 + 1, power(price, copies), log(3, price) FROM film
SELECT stddev(price)::text, var_pop(price)::text, variance(copies)::text, stddev_pop(DISTINCT copies - 2 * id)::text, round(stddev(price / 3), 4), variance(id) FILTER (WHERE id = 1), var_pop(id) FILTER (WHERE id = 1)::text FROM film
SELECT id, stddev(price) OVER (ORDER BY id), variance(copies) OVER () FROM film
SELECT id, enum_first(rating)::text, enum_last(NULL::rating)::text, enum_range(rating)::text, enum_range('PG', rating)::text FROM film
SELECT g::text, n FROM generate_series(0.5, 2.01, 0.5) WITH ORDINALITY s(g, n)
SELECT rating, rank() OVER (ORDER BY sum(price) / count(*) DESC), ntile(2) OVER (ORDER BY max(price::float8 * copies), rating) FROM film GROUP BY rating
SELECT id, (price / 7)::numeric = price / 7, (price / 3)::numeric::text, (1e-18 / 3.0)::numeric > 0, mail = ANY (ARRAY['zoe@example.com']) FROM film
SELECT row(f.*)::text, row_to_json(row(f.*, 1))::text FROM (SELECT id, title FROM film) f
SELECT variance(1000000000000000000 + copies), stddev(id - 1700000000000000)::text, stddev(19.99), sum(power(price - 5, 2))::text, max(price * power(1.1, 2) - price * 1.21) FROM film
SELECT id, abs(price / 1.15 - 1) <= 0, sqrt(power(price - 4.15, 2) + power(4.0, 2)) <= 5, round(1 / (price / 3 - 0.67 + id / 1e9), 2), power(price / 5 - 1, 2) > 0.5929, -(price / 2) < -0.575 FROM film
SELECT id, round((price - m) / s, 3), abs(price - m) / s > 1 FROM (SELECT *, avg(price) OVER () m, stddev(price) OVER () s FROM film) f
SELECT sum(-price / 7)::text, sum(1e-20 * price / 3 - 1e-19)::text, avg(1 / (price - 2))::text, sum(floor(-price / 3))::text FROM film
SELECT id FROM film WHERE mail IN (SELECT mail FROM film WHERE id < 3 EXCEPT SELECT mail FROM film WHERE id = 3)
SELECT string_agg(DISTINCT tag, '/' ORDER BY tag) FROM label
SELECT count(*) FROM (SELECT mail FROM film EXCEPT ALL SELECT upper(mail)::citext FROM film WHERE id > 1) s
SELECT id, (ip + 1)::text, ip - '10.0.0.1', broadcast(ip)::text, netmask(ip)::text, hostmask(ip)::text, set_masklen(ip, 16)::text, abbrev(net), (~ip)::text, (ip & '255.255.0.0')::text, (ip | '0.0.0.255')::text, ip::cidr::text, inet_merge(ip, '10.0.1.1')::text FROM film WHERE family(ip) = 4
SELECT id, (span * int4range(2, 12))::text, (span + int4range(3, 15))::text, (span - int4range(3, 30))::text, span -|- int4range(5, 10), span &< int4range(1, 6), span &> int4range(2, 6), range_merge(span, int4range(30, 40))::text FROM film
SELECT id, (busy * tstzrange('2026-01-01', '2026-02-01'))::text, (paid - numrange(2, NULL))::text, (paid + numrange(2.5, 3, '()'))::text, paid -|- numrange(2.5, 3, '()') FROM gadget
SELECT id, (owed * 2)::text, (owed / 7)::text, (owed - 5::money)::text, owed / '10'::money, (owed * 1.075)::text, (sum(owed) OVER ())::text FROM film
SELECT rating::text, price, tags::text, doc::text FROM jsonb_populate_recordset(NULL::film, '[{"rating": "G", "price": 1.234, "tags": ["a", null], "doc": {"a": 1}}, {}]')
SELECT id, code LIKE 'ab', code LIKE 'a%', code NOT ILIKE '%B', code ~ 'b$', concat(code, '|'), to_json(code)::text, octet_length(code), concat(coalesce(code, 'x'), '|'), concat(title::char(3), '|'), code = 'ab'::char(7), (f).code || '|' FROM film f
SELECT id, (id, code)::text, ARRAY[code, title::char(6)]::text, array_to_string(ARRAY[code], '|'), to_json(ARRAY[code])::text, (code, 1) = ('ab', 1), ROW(ARRAY[code])::text, 'ab' = ANY (ARRAY[code]) FROM film
SELECT array_agg(code ORDER BY id)::text, array_agg(ARRAY[id, 1] ORDER BY id)::text, ARRAY[ARRAY[]::int[]]::text, sum(CASE WHEN id = 1 THEN 'infinity' ELSE id::float8 END)::text FROM film
SELECT concat(c, '|'), c || '|', length(c), c = 'ab', c LIKE '%b', upper(c), c IN (SELECT code FROM film), c IN ('ab', 'x'), count(*) OVER (PARTITION BY c), ROW(c)::text FROM (SELECT code AS c FROM film UNION ALL SELECT code::char(9) FROM film) u
SELECT count(*), count(DISTINCT c), max(c) || '|' FROM (SELECT code AS c FROM film UNION SELECT code::char(9) FROM film) u
WITH u AS (SELECT code AS c FROM film UNION ALL SELECT code::char(9) FROM film) SELECT count(*), count(nullif(a.c, 'ab')), count(*) FILTER (WHERE a.c = ANY (ARRAY[b.c])), count(*) FILTER (WHERE a.c IN (SELECT code::char(8) FROM film)) FROM u a JOIN u b USING (c)
SELECT id, concat(c, '|'), c || '|', c = 'ab', a::text, 'ab' = ANY (a), code = ANY (a), a[2] || '|', greatest(code, c) || '|', nullif(code, c) IS NULL FROM (SELECT id, code, CASE WHEN id = 1 THEN code ELSE code::char(9) END AS c, ARRAY[code, code::char(9)] AS a FROM film) s
SELECT concat(c, '|'), c = 'a', (c, 1) IN (SELECT 'a'::char(7), 1), CASE c WHEN 'a'::char(6) THEN 1 END FROM (VALUES ('a'::char(2)), ('a'::char(4))) v(c)
SELECT count(*) FROM (SELECT code FROM film) a JOIN (SELECT code::char(9) AS code FROM film) b USING (code)
SELECT count(*) FROM (SELECT code FROM film INTERSECT SELECT code::char(9) FROM film) s
SELECT concat(c, '|'), c = 'x', c || '|' FROM (SELECT code AS c FROM film UNION SELECT 'x' UNION ALL SELECT NULL) u
WITH RECURSIVE r AS (SELECT code AS c, 1 AS n FROM film UNION ALL SELECT c, n + 1 FROM r WHERE n < 2) SELECT concat(c, '|'), n FROM r
-- The blanks of a char(n) whose type does not tell its length
SELECT id, concat(mark, '|'), octet_length(mark), mark || '|', mark = 'ab', mark LIKE '%b', to_json(mark)::text, count(*) OVER (PARTITION BY mark), mark IN (SELECT code FROM film) FROM shelf
SELECT id, (id, mark)::text FROM shelf
SELECT id, marks::text, codes::text, concat(marks[1], codes[1], '|'), marks::text[]::text, 'a' = ANY (marks), marks @> '{b}', codes @> '{a}', marks = '{a,b}', array_to_string(marks, '|'), to_json(codes)::text FROM shelf
SELECT concat(m, '|'), concat(c, '|') FROM shelf, unnest(marks, codes) u(m, c)
SELECT count(DISTINCT mark), count(DISTINCT marks), count(DISTINCT (mark, 1)), concat(max(mark), '|'), json_agg(mark ORDER BY id)::text FROM shelf
WITH m AS (SELECT mark FROM marked) SELECT concat(a.mark, '|', b.mark, '|') FROM m a JOIN m b ON a.mark = b.mark
SELECT id, concat('a  '::bpchar, '|', code::bpchar, '|', (title || ' ')::bpchar, '|', id::bpchar, 'a'::bpchar(3), '|'), code = 'ab '::bpchar, 'a '::bpchar = 'a', length('a '::bpchar), 'a '::bpchar::char(3) LIKE 'a__' FROM film
SELECT id, '{"a ",b}'::bpchar[]::text, ARRAY[code, 'x ']::bpchar[]::text, tags::char(4)[]::text, tags::char(2)[]::text, tags::bpchar[]::text, ARRAY['a', 'bcde']::char(3)[]::text, code = ANY ('{ab,"cd "}'::bpchar[]), code = ANY ('{ab,x}'::char(3)[]), code = ANY (ARRAY['ab'::bpchar, 'x'::bpchar]) FROM film
SELECT id, concat(greatest(code, 'b'::char(7)), '|', least(code, code::char(9)), '|', greatest(code::char(9), code), '|', greatest(code, 'c '), '|', least('ab ', code), '|', greatest(code, code), '|'), greatest(code, 'b'::char(7)) = 'b' FROM film
SELECT id, concat(a, '|', b, '|', c, '|', d, '|'), a = 'x', a LIKE 'x', b || '|', octet_length(b), count(*) OVER (PARTITION BY b) FROM (SELECT id, coalesce(nullif(code, 'ab'), 'x') AS a, CASE id WHEN 1 THEN 'cd ' WHEN 3 THEN 'longer  ' ELSE code END AS b, coalesce(nullif(code, 'cd'), 'y'::char(4)) AS c, nullif('ab ', code) AS d FROM film) s
SELECT coalesce(code, 'x') || '|', count(*) FROM film GROUP BY ROLLUP (coalesce(code, 'x'))
SELECT concat(c, '|'), c = 'b', length(c) FROM (VALUES ('a'::char(3)), ('b'), ('b    '), (NULL)) v(c)
SELECT id, a::text, concat(a[2], '|'), a @> ARRAY['x'::char(5)], a && '{cd}', a = ARRAY[code, 'x'], a < ARRAY[code, 'y'], array_position(a, 'x'), array_remove(a, 'x')::text, array_replace(a, 'ab', 'z ')::text, (a || code)::text, a[1:1]::text FROM (SELECT id, code, ARRAY[code, 'x '] AS a FROM film) s
SELECT id, array_append(codes, 'x')::text, (codes || '{"y "}')::text, array_replace(codes, 'a', 'z')::text, array_remove(codes, 'a ')::text, coalesce(codes, '{n}')::text FROM shelf
SELECT id, concat(lag(code, 1, 'x') OVER (ORDER BY id), '|', max(coalesce(code, 'x ')) OVER (), '|') FROM film
SELECT concat(mode() WITHIN GROUP (ORDER BY c), '|', percentile_disc(1) WITHIN GROUP (ORDER BY c), '|') FROM (VALUES ('a'::char(3)), ('b '), ('b '), ('c    ')) v(c)
WITH RECURSIVE r(c) AS (SELECT coalesce(code, 'x ') FROM film UNION SELECT CASE WHEN c = 'ab' THEN 'cd' WHEN c = 'cd' THEN 'new  ' ELSE c END FROM r) SELECT concat(c, '|') FROM r
SELECT id, concat(coalesce(mark, note), '|', coalesce(note, mark), '|', CASE WHEN id = 1 THEN note ELSE id::char(3) END, '|', CASE WHEN id = 1 THEN id::char(3) ELSE note END, '|', greatest(id::char(3), note), '|'), ARRAY[id::char(2), note]::text, coalesce(mark, note) = 'n' FROM shelf
SELECT concat(c, '|'), c = 'n' FROM (SELECT code AS c FROM film UNION ALL SELECT note FROM shelf) u
SELECT id, concat(CASE WHEN id > 1 THEN code ELSE 'x'::text END, '|', greatest('b'::text, code), '|', coalesce(code, 'x'::text), '|'), ARRAY['a', 'b'::text, code]::text FROM film
