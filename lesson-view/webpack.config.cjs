// The usual module ids come from absolute paths, so no two checkouts would build the same files.
module.exports = { optimization: { moduleIds: 'natural', chunkIds: 'natural' } };
