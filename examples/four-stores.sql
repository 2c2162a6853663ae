-- Suggests to each person what their friends have bought, from four families of stores:
-- friends in a graph, purchases in PostgreSQL, features in TileDB and counters in Accumulo.
--
--   lara adapter add gremlin accumulo
--   lara run --catalog DIR examples/four-stores.sql
--
-- The catalog needs three empty stores: social (gremlin), shop (postgresql) and clicks (accumulo).
-- conf/catalog has a sample of each.
CREATE STORE features TYPE tiledb OPTIONS (path 'features');

-- 300 people, each of whom has three friends.
CREATE TABLE social.person KEY (id) AS
  SELECT n AS id, 'person ' || n AS name FROM generate_series(1, 300) n;
CREATE TABLE social.friend AS
  SELECT n AS src, 1 + (n * 7 + k * 31) % 300 AS dst FROM generate_series(1, 300) n, generate_series(1, 3) k;

CREATE TABLE shop.purchase KEY (id) AS
  SELECT n AS id, 1 + n % 300 AS person, 1 + n * n % 97 AS product FROM generate_series(1, 3000) n;

-- People and products are vectors of eight features. Their dot product says how well they fit.
CREATE TABLE features.taste KEY (person, feature) AS
  SELECT n AS person, f AS feature, CAST((n + f * f) % 5 AS double) / 4 AS weight
  FROM generate_series(1, 300) n, generate_series(1, 8) f;
CREATE TABLE features.trait KEY (product, feature) AS
  SELECT n AS product, f AS feature, CAST(n * f % 7 AS double) / 8 AS weight
  FROM generate_series(1, 97) n, generate_series(1, 8) f;

CREATE TABLE clicks.viewed KEY (product, day) AS
  SELECT n AS product, d AS day, CAST((n + d) % 11 AS bigint) AS views
  FROM generate_series(1, 97) n, generate_series(1, 30) d;

CREATE VIEW suggestion AS
  WITH bought AS (
    SELECT p.id AS person, p.name, b.product, count(*) AS purchases
    FROM social.person p
    JOIN social.friend f ON f.src = p.id
    JOIN shop.purchase b ON b.person = f.dst
    GROUP BY p.id, p.name, b.product),
  popularity AS (SELECT product, sum(views) AS views FROM clicks.viewed GROUP BY product)
  SELECT b.person, b.name, b.product, b.purchases, v.views,
    b.purchases * v.views * sum(t.weight * r.weight) AS score
  FROM bought b
  JOIN popularity v ON v.product = b.product
  JOIN features.taste t ON t.person = b.person
  JOIN features.trait r ON r.product = b.product AND r.feature = t.feature
  GROUP BY b.person, b.name, b.product, b.purchases, v.views;

SELECT name, product, purchases, views, score FROM suggestion
WHERE person IN (1, 2) ORDER BY score DESC, name, product LIMIT 5;
