// Writes the process's peak memory, in kilobytes, to file descriptor 3 as it ends.
const { existsSync, readFileSync, writeSync } = require('node:fs');

const STATUS = '/proc/self/status';

process.on('exit', () => {
  // On Linux, maxRSS starts from the memory of the process that started this one.
  const own = existsSync(STATUS) && /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))?.[1];
  writeSync(3, String(own || process.resourceUsage().maxRSS));
});
