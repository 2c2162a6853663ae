-- Adds a staged hash to a table's rows, unless they share a key.
-- KEYS: the staged hash, the rows, the descriptors. ARGV: the row count, the name, the id.
-- Nothing is undone if the user may not run a command, so the table is changed only by one RENAME
-- or by HSET, which began the write.
local count, clock, edits = state_of(KEYS[2])
if not count or id_of(KEYS[3], ARGV[2]) ~= ARGV[3] then
  return {'GONE'}
end
if redis.call('HLEN', KEYS[1]) ~= tonumber(ARGV[1]) + 1 then
  return {'LOST'}
end

-- A full server refuses only a script's first write, so after this one nothing fails halfway.
redis.call('HDEL', KEYS[1], '')
if clock == 0 then
  redis.call('HSET', KEYS[1], '', ARGV[1])
  redis.call('PERSIST', KEYS[1])
  redis.call('RENAME', KEYS[1], KEYS[2])
  return {'OK'}
end

local duplicate = search(KEYS[1], function(page, first, last)
  local fields = {}
  for i = first, last, 2 do
    fields[#fields + 1] = page[i]
  end
  for i, row in ipairs(redis.call('HMGET', KEYS[2], unpack(fields))) do
    if row then
      return {'DUPLICATE', fields[i], row}
    end
  end
end)
if duplicate then
  return duplicate
end

local stamp = struct.pack('>I4', clock)
search(KEYS[1], function(page, first, last)
  for i = first + 1, last, 2 do
    page[i] = stamp .. string.sub(page[i], 5)
  end
  redis.call('HSET', KEYS[2], unpack(page, first, last))
end)
set_state(KEYS[2], count + ARGV[1], clock + 1, edits)
return {'OK'}
