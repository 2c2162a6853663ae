-- What the other scripts share. It is put in front of each.

-- A server that replicates scripts as their text forbids writes after HSCAN or PTTL.
if redis.replicate_commands then
  redis.replicate_commands()
end

-- The id of the table that has a name, or '' if none has.
local function id_of(descriptors, name)
  local descriptor = redis.call('HGET', descriptors, name)
  return descriptor and cjson.decode(descriptor).id or ''
end

-- A table's row count, clock and number of edits, as HashState describes them; nil if it is gone.
local function state_of(rows)
  local state = redis.call('HGET', rows, '')
  if not state then
    return nil
  end
  local count, clock, edits = string.match(state, '^(%d+) (%d+) (%d+)$')
  return tonumber(count or state), tonumber(clock or state), tonumber(edits or 0)
end

local function set_state(rows, count, clock, edits)
  redis.call('HSET', rows, '',
    edits == 0 and string.format('%d', count) or string.format('%d %d %d', count, clock, edits))
end

-- Calls visit with slices of a hash's fields and values, in turns, until it returns something.
local function search(hash, visit)
  local cursor = '0'
  repeat
    local page = redis.call('HSCAN', hash, cursor, 'COUNT', 500)
    cursor = page[1]
    -- A page may be longer than asked for, and than unpack can take.
    for first = 1, #page[2], 2000 do
      local found = visit(page[2], first, math.min(first + 1999, #page[2]))
      if found then
        return found
      end
    end
  until cursor == '0'
end

