# An Accumulo instance, by its ZooKeeper servers. Add its adapter with: lara adapter add accumulo
version: 1
type: accumulo
url: accumulo://localhost:2181/production
user: lara
password: ${env:ACCUMULO_PASSWORD}
# Scans use all the user's authorizations, unless this picks some.
# authorizations: public, sales
# Any table can be read without an entry, as the text columns row, family, qualifier and value.
tables:
  follows:
    # Other names and types for those columns.
    row: follower
    qualifier: followed
    value: weight
    columns: {follower: bigint, followed: bigint, weight: double}
  hits:
    # Only needed if the user may not read the table's properties, which name its combiner.
    combiner: sum
    encoding: varlen
