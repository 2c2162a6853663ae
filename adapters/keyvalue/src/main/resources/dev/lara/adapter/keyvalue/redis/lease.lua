-- Renews a lease, or with 0 milliseconds ends it, if its holder still has it.
-- KEYS: the lease. ARGV: the holder, the milliseconds.
if redis.call('GET', KEYS[1]) == ARGV[1] then
  redis.call('PEXPIRE', KEYS[1], ARGV[2])
end
return 'OK'
