-- Keeps a summary in a key-value store up to date from orders in one store and prices in another.
-- It expects the stores shop, ref and kv, and takes the day to add:
--   lara run --catalog DIR --param 2026-03-01 examples/nightly.sql
-- Running it twice for one day leaves the same tables.

CREATE TABLE IF NOT EXISTS kv.daily_revenue (day date, product varchar, revenue decimal(12,2)) KEY (day, product);

CREATE TEMP TABLE latest AS
SELECT o.day, p.name AS product, sum(o.quantity * p.price) AS revenue
FROM shop.orders o JOIN ref.products p ON p.id = o.product
WHERE o.day = ?
GROUP BY o.day, p.name;

-- Only the rows whose revenue differs are written.
MERGE INTO kv.daily_revenue r USING latest l ON r.day = l.day AND r.product = l.product
WHEN MATCHED AND r.revenue <> l.revenue THEN UPDATE SET revenue = l.revenue
WHEN NOT MATCHED THEN INSERT VALUES (day, product, revenue);

DELETE FROM kv.daily_revenue WHERE day < (SELECT max(day) FROM latest) - 365;

-- Readers see yesterday's ranking until today's is complete.
CREATE OR REPLACE TABLE kv.best_sellers KEY (product) AS
SELECT product, sum(revenue) AS revenue FROM kv.daily_revenue GROUP BY product ORDER BY revenue DESC LIMIT 10;
