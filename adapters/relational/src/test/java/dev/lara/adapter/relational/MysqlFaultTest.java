package dev.lara.adapter.relational;

import dev.lara.adapter.testkit.TestMariaDb;
import dev.lara.adapter.testkit.TestServer;
import org.junit.jupiter.api.Tag;

@Tag("mariadb")
class MysqlFaultTest extends ServerFaultChecks {
  @Override
  TestServer startServer() {
    return TestMariaDb.start();
  }

  @Override
  String type() {
    return "mysql";
  }

  /** The server refreshes its list of transactions only if nobody has read it for 0.1 s. */
  @Override
  String countBusy() {
    db.execute("DO SLEEP(0.15)");
    return "SELECT count(*) FROM information_schema.innodb_trx";
  }

  @Override
  String countCounting() {
    return "SELECT count(*) FROM information_schema.processlist WHERE id <> connection_id() AND info LIKE '%count(%'";
  }

  @Override
  String[] makeUser(String password) {
    return new String[] {
      "CREATE USER reader IDENTIFIED BY '" + password + "'", "GRANT SELECT ON thousand TO reader"
    };
  }
}
