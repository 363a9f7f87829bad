// The site's scripts. All are classic scripts, since some hosts send modules with the wrong type.
const path = require('node:path');
const { LicenseWebpackPlugin } = require('license-webpack-plugin');

const common = {
  mode: 'production',
  // The usual module ids come from absolute paths, so no two checkouts would build the same files.
  optimization: { moduleIds: 'natural', chunkIds: 'natural', splitChunks: false },
  performance: false,
  stats: 'errors-warnings'
};
const output = {
  path: path.join(__dirname, 'built-site'),
  chunkFilename: '[name].js?[contenthash]'
};
const licences = new LicenseWebpackPlugin({
  perChunkOutput: false,
  outputFilename: 'licences.txt'
});

module.exports = [
  {
    ...common,
    output,
    entry: { site: './lib/web/main.js', package: './lib/scorm/main.js' },
    plugins: [licences]
  },
  { ...common, output, entry: { table: './lib/table/main.js' } },
  { ...common, output, entry: { worker: './lib/web/worker.js' }, target: 'webworker' }
];
