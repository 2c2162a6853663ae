-- Gives a table another name, if its name still means the one with this id.
-- KEYS: the descriptors. ARGV: the name, the id, the new name.
if id_of(KEYS[1], ARGV[1]) ~= ARGV[2] then
  return {'GONE'}
end
local descriptor = redis.call('HGET', KEYS[1], ARGV[1])
if redis.call('HGET', KEYS[1], ARGV[3]) then
  return {'OTHER'}
end
-- A user who may not run HSET or HDEL is refused by one of the first two, before anything changes.
redis.call('HSET', KEYS[1], ARGV[1], descriptor)
redis.call('HDEL', KEYS[1], ARGV[1])
redis.call('HSET', KEYS[1], ARGV[3], descriptor)
return {'OK'}
