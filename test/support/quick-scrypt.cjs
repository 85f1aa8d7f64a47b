// Preloaded into the tests' servers, which would otherwise spend much of their time on password hashes.
const crypto = require('node:crypto');
const { syncBuiltinESMExports } = require('node:module');

const { scrypt } = crypto;
crypto.scrypt = (password, salt, length, _cost, done) =>
  scrypt(password, salt, length, { N: 16 }, done);
syncBuiltinESMExports();
