-- Runs writes if some reads still give the answers that they gave before.
-- KEYS: every key that is named. ARGV: three lists, each after its length:
--   the reads, each a command and then '=' and its answer, or '' for nil;
--   pairs of keys, of which the second is to expire when the first would have;
--   the writes, each a command.
-- A command is the number of its words, and then those.
local position = 0
local function take()
  position = position + 1
  return ARGV[position]
end
local function run(call)
  local words = tonumber(take())
  position = position + words
  return call(unpack(ARGV, position - words + 1, position))
end

for _ = 1, tonumber(take()) do
  -- A key that has changed its type answers with an error, which is a table.
  local answer = run(redis.pcall)
  if type(answer) == 'table' and not string.find(answer.err, 'WRONGTYPE') then
    return answer
  elseif type(answer) == 'table' or (answer and '=' .. answer or '') ~= take() then
    return {'CHANGED'}
  end
end

local lifetimes = {}
for _ = 1, tonumber(take()) do
  local millis = redis.call('PTTL', take())
  local heir = take()
  lifetimes[heir] = millis >= 0 and math.max(millis, 1) or lifetimes[heir]
end

for _ = 1, tonumber(take()) do
  run(redis.call)
end
for key, millis in pairs(lifetimes) do
  if redis.call('PTTL', key) == -1 then
    redis.call('PEXPIRE', key, string.format('%d', millis))
  end
end
return {'OK'}
