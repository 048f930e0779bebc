// Preloaded where an example cannot be given `threads`. The other core has a test of its own, so more would only spin.
process.getBuiltinModule('node:os').availableParallelism = () => 1;
process.getBuiltinModule('node:module').syncBuiltinESMExports();
