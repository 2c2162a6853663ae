# Any database that has a JDBC driver. Add the driver first: lara adapter add org.hsqldb:hsqldb:2.7.4
version: 1
type: jdbc
url: jdbc:hsqldb:hsql://localhost:9001/stock
user: app
# The password stays out of this file.
password: ${env:STOCK_PASSWORD}
# The seconds after which a server that accepts no connection counts as down.
timeout: 10
