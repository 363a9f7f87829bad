// Node cannot import what TypeScript writes for a bundler, so the tests are bundled too.
const path = require('node:path');

module.exports = {
  mode: 'none',
  target: 'node',
  stats: 'errors-warnings',
  entry: ['./tests/records.js', './tests/histories.js', './tests/platform.js', './tests/review.js'],
  output: { path: path.join(__dirname, 'built-tests'), filename: 'tests.cjs' }
};
