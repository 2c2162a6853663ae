-- This made catalog.zip, with the notes on materialized views in format version 1.
-- Never make that file again: add a folder for a new version.
CREATE STORE shop TYPE sqlite OPTIONS (path 'shop.db');
CREATE TABLE shop.sale (id int PRIMARY KEY, shop int NOT NULL, qty int NOT NULL);
INSERT INTO shop.sale VALUES (1, 1, 10), (2, 1, 20), (3, 2, 5);
CREATE MATERIALIZED VIEW "Shop Totals" IN shop KEY (shop) OPTIONS (max_staleness '1 hour', grows_along 'id') AS
  SELECT shop, sum(qty) AS qty, count(*) AS sales FROM shop.sale GROUP BY shop;
