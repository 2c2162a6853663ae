-- Makes the changes in a staged hash, unless the table was edited since the statement read it.
-- Each staged field is a row's key after a sign: '-' removes it, '=' overwrites it, '+' adds it.
-- KEYS: the staged hash, the rows, the descriptors. ARGV: the number of changes, the name, the id,
-- the clock and the edits that the statement saw, the descriptor in the format of an edited table.
local count, clock, edits = state_of(KEYS[2])
if not count or id_of(KEYS[3], ARGV[2]) ~= ARGV[3] then
  return {'GONE'}
end
if edits ~= tonumber(ARGV[5]) then
  return {'CHANGED'}
end
if redis.call('HLEN', KEYS[1]) ~= tonumber(ARGV[1]) + 1 then
  return {'LOST'}
end

-- A full server refuses only a script's first write, so after this one nothing fails halfway.
redis.call('HDEL', KEYS[1], '')

local duplicate = search(KEYS[1], function(page, first, last)
  for i = first, last, 2 do
    if string.sub(page[i], 1, 1) == '+' then
      local key = string.sub(page[i], 2)
      local row = redis.call('HGET', KEYS[2], key)
      if row and not redis.call('HGET', KEYS[1], '-' .. key) then
        -- The statement may not have seen a row that was inserted after it began.
        local is_new = struct.unpack('>I4', row) >= tonumber(ARGV[4])
        return is_new and {'CHANGED'} or {'DUPLICATE', key, row}
      end
    end
  end
end)
if duplicate then
  return duplicate
end

search(KEYS[1], function(page, first, last)
  local stored = {}
  for i = first, last, 2 do
    local key = string.sub(page[i], 2)
    if string.sub(page[i], 1, 1) ~= '-' then
      stored[#stored + 1] = key
      stored[#stored + 1] = page[i + 1]
    elseif not redis.call('HGET', KEYS[1], '+' .. key) then
      count = count - redis.call('HDEL', KEYS[2], key)
    end
  end
  if #stored > 0 then
    count = count + redis.call('HSET', KEYS[2], unpack(stored))
  end
end)
-- The rows keep their stamp of 0, since no reader outlasts an edit.
set_state(KEYS[2], count, clock + 1, edits + 1)
redis.call('HSET', KEYS[3], ARGV[2], ARGV[6])
return {'OK'}
