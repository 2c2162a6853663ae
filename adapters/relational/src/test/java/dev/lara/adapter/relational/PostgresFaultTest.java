package dev.lara.adapter.relational;

import dev.lara.adapter.testkit.TestPostgres;
import dev.lara.adapter.testkit.TestServer;

class PostgresFaultTest extends ServerFaultChecks {
  @Override
  TestServer startServer() {
    return TestPostgres.start();
  }

  @Override
  String type() {
    return "postgresql";
  }

  @Override
  String countBusy() {
    return "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'Lara' AND state <> 'idle'";
  }

  @Override
  String countCounting() {
    return "SELECT count(*) FROM pg_stat_activity WHERE state = 'active' AND query LIKE 'COPY%count(%' AND backend_type = 'client backend'";
  }

  @Override
  String[] makeUser(String password) {
    return new String[] {
      "CREATE USER reader PASSWORD '" + password + "'", "GRANT SELECT ON thousand TO reader"
    };
  }
}
