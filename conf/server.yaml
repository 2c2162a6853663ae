# Settings for `lara serve --config`. Each value here is the default.
# Relative paths start at this file's folder, which should not be the catalog's.
version: 1

# Any address but loopback needs users.
host: 127.0.0.1
port: 8765
# Also speak PostgreSQL's protocol, on this port.
# postgresPort: 5433

# Without users, whoever can connect is an admin. `lara password` makes a hash.
# `allow` limits a user to some stores, tables and views. A change to the users needs no restart.
# users:
#   ada: {role: admin, password: "${env:ADA_HASH}"}
#   reports: {role: reader, password: "${file:reports.hash}"}
#   finance: {role: reader, password: "${env:FINANCE_HASH}", allow: [sales.*, crm.public.orders, a_view]}

# tls:
#   keyStore: server.p12
#   password: ${env:KEY_STORE_PASSWORD}

# One line of JSON for each statement.
# queryLog: queries.jsonl

# Work beyond the limit spills to the folder, which is the system's temporary one unless set.
# memoryLimit: 4GB
# spillFolder: /var/tmp

# What one connection's temp may hold. Unless it is set, an admin's has no limit and any other's has this.
# tempLimit: 1GB

# What the cache holds of the stores that ask for it. Unless it is set, that is a quarter of memoryLimit.
# cacheSize: 2GB

maxConnections: 1000
# On postgresPort, how many connections may be waiting to log in, and for how long.
maxPendingLogins: 256
loginSeconds: 30
# Statements that are running or have unread results.
maxQueries: 256
# A connection that is silent for this long is closed.
idleSeconds: 3600
# How long running statements get to finish when the server is told to stop.
shutdownSeconds: 10
