-- Recommends two products to each customer, from ratings in SQLite and stock in RocksDB.
-- Products are alike if the same customers rated them highly (the cosine of their ratings).
CREATE STORE shop TYPE sqlite OPTIONS (path 'shop.db');
CREATE STORE depot TYPE rocksdb OPTIONS (path 'depot');

CREATE TABLE shop.rating KEY (customer, product) AS
  SELECT * FROM (VALUES ('ann', 1, 5), ('ann', 2, 3), ('bob', 1, 4), ('bob', 3, 5), ('bob', 4, 1),
    ('cy', 2, 2), ('cy', 3, 4), ('cy', 5, 5), ('dee', 1, 1), ('dee', 4, 4), ('dee', 6, 5),
    ('eve', 2, 5), ('eve', 5, 3), ('eve', 6, 2)) AS t (customer, product, stars);
CREATE TABLE depot.product KEY (id) AS
  SELECT * FROM (VALUES (1, 'kettle', 7), (2, 'teapot', 2), (3, 'mug', 0), (4, 'whisk', 9),
    (5, 'tray', 4), (6, 'ladle', 1)) AS t (id, name, stock);

CREATE VIEW recommendation AS LARA {
  import matrix;
  Ratings := shop.rating as (customer, product; stars = 0.0);
  Lengths := { product; stars := sqrt(sum(s * s)) | Ratings(_, product; s) };
  Unit := Ratings join[/] Lengths;
  Alike := matmul(transpose(Unit), Unit);
  Scores := matmul(Ratings, Alike)(customer, product; score) minus Ratings;
  InStock := filter(depot.product as (id; stock = 0); stock > 0)(product; stock);
  top(map(Scores join InStock; score), 2, customer)
};

SELECT r.customer, p.name, r.score
FROM recommendation r JOIN depot.product p ON p.id = r.product
ORDER BY r.customer, r.score DESC;
