-- Drops a table, if the name still means the one with this id.
-- KEYS: the rows, the descriptors. ARGV: the name, the id.
if id_of(KEYS[2], ARGV[1]) ~= ARGV[2] then
  return {'GONE'}
end
-- No row has this field. A user who may not run HDEL is refused here, before the rows are gone.
redis.call('HDEL', KEYS[1], 'x')
redis.call('UNLINK', KEYS[1])
redis.call('HDEL', KEYS[2], ARGV[1])
return {'OK'}
