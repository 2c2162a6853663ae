-- Makes a staged hash the rows of a new table, in place of the one that has its name, if any.
-- KEYS: the staged hash, the rows, the descriptors, and the rows of the table to replace.
-- ARGV: the row count, the name, the descriptor, the id of the table to replace or else ''.
local FEW_ROWS = 1000
local GRACE_MILLIS = 60000

if redis.call('HLEN', KEYS[1]) ~= tonumber(ARGV[1]) + 1 then
  return {'LOST'}
end
if id_of(KEYS[3], ARGV[2]) ~= ARGV[4] then
  return {'OTHER'}
end

-- Nothing is undone if the user may not run a command, so each is first run on the staged hash.
redis.call('HSET', KEYS[1], '', ARGV[1])
redis.call('PERSIST', KEYS[1])
redis.call('RENAME', KEYS[1], KEYS[2])
redis.call('HSET', KEYS[3], ARGV[2], ARGV[3])
if KEYS[4] then
  -- Statements may be halfway through a large table.
  redis.call('PEXPIRE', KEYS[4], redis.call('HLEN', KEYS[4]) > FEW_ROWS and GRACE_MILLIS or 0)
end
return {'OK'}
