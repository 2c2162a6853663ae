# One graph of a TinkerPop Gremlin Server. It needs `lara adapter add gremlin`. wss:// is TLS.
version: 1
type: gremlin
url: ws://localhost:8182/gremlin
# The name under which the server offers the graph.
traversalSource: g
# user: lara
# password: ${env:GREMLIN_PASSWORD}
# Each label is a table and needs no entry. These correct or replace what Lara finds out by itself.
tables:
  person:
    # Read a property as this type, even where another program wrote it as text.
    columns: {age: integer}
  clicked:
    # With element, the label is not surveyed, and has exactly these columns.
    element: edge
    columns: {src: bigint, dst: bigint, at: timestamptz}
