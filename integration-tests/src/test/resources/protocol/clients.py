"""Python's clients against the server at $LARA, whose store pg is the database at $POSTGRES."""
import asyncio
import datetime
import io
import os
import unittest
import urllib.parse
import uuid
from decimal import Decimal

LARA = os.environ["LARA"]
POSTGRES = os.environ["POSTGRES"]

ALL_TYPES = """
  SELECT e.id, e.name, salary, salary / 7, bonus, hired, active, at, instant, v.took, value, note::bytea, doc, raw, ip, net, tags
  FROM {0}.emp e JOIN {0}.event v ON v.id = e.id JOIN {0}.film f ON f.id = e.id ORDER BY e.id"""

VALUES = [
    True, 7, 1 << 40, 0.1, Decimal("-12345.678900"), "it's é", b"\x00\xff", datetime.date(1969, 7, 20), datetime.time(1, 2, 3, 4),
    datetime.datetime(1999, 12, 31, 23, 59, 59, 5), datetime.datetime(2026, 1, 1, tzinfo=datetime.timezone.utc),
    datetime.timedelta(days=2, seconds=3), uuid.UUID(int=1 << 100), [1, None, 3], [Decimal("1.50"), Decimal("22.25")], None]


class Psycopg2(unittest.TestCase):
    def setUp(self):
        import psycopg2
        self.connect = psycopg2.connect
        self.lara = self.connect(LARA)
        self.addCleanup(self.lara.close)

    def test_reads_what_postgresql_gives(self):
        mine, theirs = self.lara.cursor(), self.connect(POSTGRES).cursor()
        mine.execute(ALL_TYPES.format("pg"))
        theirs.execute(ALL_TYPES.format("public"))
        self.assertEqual(mine.fetchall(), theirs.fetchall())

    def test_transaction_and_errors(self):
        import psycopg2.errors
        cursor = self.lara.cursor()
        cursor.execute("CREATE TABLE t (a int, b text)")
        cursor.copy_from(io.StringIO("1\tone\n2\t\\N\n"), "t")
        self.lara.commit()
        cursor.execute("INSERT INTO t VALUES (%s, %s)", (3, "back\\slash"))
        self.assertRaises(psycopg2.errors.UndefinedTable, cursor.execute, "SELECT * FROM nope")
        self.lara.rollback()
        with self.lara.cursor("on the server") as named:
            named.itersize = 1
            named.execute("SELECT * FROM t ORDER BY a")
            self.assertEqual(list(named), [(1, "one"), (2, None)])


class Psycopg3(unittest.TestCase):
    def setUp(self):
        import psycopg
        self.connect = psycopg.connect
        self.lara = self.connect(LARA, autocommit=True)
        self.addCleanup(self.lara.close)

    def test_reads_what_postgresql_gives(self):
        with self.connect(POSTGRES) as postgres:
            for binary in (False, True):
                self.assertEqual(
                    self.lara.execute(ALL_TYPES.format("pg"), binary=binary).fetchall(),
                    postgres.execute(ALL_TYPES.format("public"), binary=binary).fetchall())

    def test_parameters_come_back(self):
        from psycopg.types.json import Jsonb
        for mark in ("%t", "%b"):
            sql = "SELECT " + ", ".join([mark] * (len(VALUES) + 1))
            row = self.lara.execute(sql, VALUES + [Jsonb({"a": 1})], binary=mark == "%b").fetchone()
            self.assertEqual(list(row), VALUES + [{"a": 1}])

    def test_pipeline_copy_and_cursor(self):
        self.lara.execute("CREATE TABLE t (a int, b text)")
        with self.lara.pipeline():
            self.lara.cursor().executemany("INSERT INTO t VALUES (%s, %s)", [(i, str(i)) for i in range(1000)])
            count = self.lara.execute("SELECT count(*) FROM t")
        self.assertEqual(count.fetchone(), (1000,))
        with self.lara.cursor().copy("COPY t FROM STDIN") as copy:
            copy.write_row((1000, "a\tb"))
        with self.lara.cursor().copy("COPY (SELECT * FROM t WHERE a = 1000) TO STDOUT (FORMAT binary)") as copy:
            copy.set_types(["int4", "text"])
            self.assertEqual(list(copy.rows()), [(1000, "a\tb")])
        with self.lara.transaction(), self.lara.cursor("named") as named:
            named.execute("SELECT a FROM t WHERE a > %s ORDER BY a", [997])
            self.assertEqual(named.fetchmany(2), [(998,), (999,)])


class Asyncpg(unittest.IsolatedAsyncioTestCase):
    async def asyncSetUp(self):
        import asyncpg
        asyncio.get_running_loop().set_debug(False)
        self.connect = asyncpg.connect
        self.lara = await self.connect(LARA)
        self.addAsyncCleanup(self.lara.close)

    async def test_reads_what_postgresql_gives(self):
        postgres = await self.connect(POSTGRES)
        self.addAsyncCleanup(postgres.close)
        self.assertEqual(await self.lara.fetch(ALL_TYPES.format("pg")), await postgres.fetch(ALL_TYPES.format("public")))

    async def test_infers_the_types_of_parameters(self):
        sql = "SELECT name FROM pg.emp WHERE hired > $2 AND salary < $1 AND id = ANY ($4) ORDER BY id LIMIT $3"
        rows = await self.lara.fetch(sql, Decimal("6000.5"), datetime.date(2020, 1, 1), 2, [2, 4, 6])
        self.assertEqual([row["name"] for row in rows], ["bob", "Dée"])

    async def test_writes_and_reads_in_pieces(self):
        await self.lara.execute("CREATE TABLE t (a int, b numeric(6,2))")
        await self.lara.executemany("INSERT INTO t VALUES ($1, $2)", [(1, Decimal("1.5")), (2, None)])
        self.assertEqual(await self.lara.copy_records_to_table("t", records=[(3, Decimal(3))]), "COPY 1")
        async with self.lara.transaction():
            rows = [tuple(row) async for row in self.lara.cursor("SELECT * FROM t ORDER BY a", prefetch=2)]
        self.assertEqual(rows, [(1, Decimal("1.50")), (2, None), (3, Decimal("3.00"))])

    async def test_a_pool_cleans_its_connections(self):
        import asyncpg
        async with asyncpg.create_pool(LARA, min_size=1, max_size=1) as pool:
            for number in (1, 2):
                self.assertEqual(await pool.fetchval("SELECT $1::int", number), number)


class Odbc(unittest.TestCase):
    def test_queries_writes_and_lists(self):
        import pyodbc
        port = urllib.parse.urlsplit(LARA).port
        lara = pyodbc.connect(f"Driver=PostgreSQL Unicode;Server=127.0.0.1;Port={port};Database=lara;UID=ada")
        self.addCleanup(lara.close)
        row = lara.execute("SELECT name, salary, hired FROM pg.emp WHERE id = ? AND name <> ?", 4, "x").fetchone()
        self.assertEqual(tuple(row), ("Dée", Decimal("3100.25"), datetime.date(2024, 3, 10)))
        lara.execute("CREATE TABLE t (a int, b text)")
        lara.cursor().executemany("INSERT INTO t VALUES (?, ?)", [(1, "one"), (2, None)])
        lara.commit()
        self.assertEqual(lara.execute("SELECT count(*) FROM t").fetchval(), 2)
        self.assertIn("emp", [table.table_name for table in lara.cursor().tables(schema="pg")])
        self.assertEqual([column.column_name for column in lara.cursor().columns("dept", schema="pg")], ["id", "name", "city"])


class SqlAlchemy(unittest.TestCase):
    def test_reflects_and_queries(self):
        import sqlalchemy
        engine = sqlalchemy.create_engine(LARA)
        self.addCleanup(engine.dispose)
        self.assertIn("pg", sqlalchemy.inspect(engine).get_schema_names())
        self.assertIn("emp", sqlalchemy.inspect(engine).get_table_names("pg"))
        film = sqlalchemy.Table("film", sqlalchemy.MetaData(), schema="pg", autoload_with=engine)
        self.assertEqual([column.name for column in film.primary_key], ["id"])
        self.assertEqual(str(film.c.price.type), "NUMERIC(8, 2)")
        with engine.connect() as lara:
            self.assertEqual(lara.scalar(sqlalchemy.select(film.c.price).where(film.c.id == 2)), Decimal("19.99"))


class Pandas(unittest.TestCase):
    def test_reads_and_writes_frames(self):
        import pandas
        import sqlalchemy
        lara, postgres = sqlalchemy.create_engine(LARA), sqlalchemy.create_engine(POSTGRES)
        self.addCleanup(lara.dispose)
        self.addCleanup(postgres.dispose)
        same = pandas.testing.assert_frame_equal
        sql = "SELECT dept_id, avg(salary) AS pay FROM {}.emp GROUP BY 1 ORDER BY 1"
        same(pandas.read_sql(sql.format("pg"), lara), pandas.read_sql(sql.format("public"), postgres))
        same(pandas.read_sql_table("emp", lara, schema="pg"), pandas.read_sql_table("emp", postgres))
        frame = pandas.DataFrame({
            "n": [1, 2], "x": [0.5, None], "Text": ["a", None], "ok": [True, False],
            "at": pandas.to_datetime(["2026-01-02 03:04:05", None])})
        for _ in range(2):
            frame.to_sql("frame", lara, schema="pg", index=False, if_exists="replace")
        same(pandas.read_sql_table("frame", postgres), frame)
        frame.to_sql("indexed", lara)
        same(pandas.read_sql_table("indexed", lara, index_col="index").rename_axis(None), frame)


if __name__ == "__main__":
    unittest.main()
