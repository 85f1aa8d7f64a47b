// A folder may import only from the folders after it. docs/code.md has the map.
const layers = [
  'cli',
  'server',
  'service',
  'store',
  'kibana',
  'formats',
  'manage',
  'upgrade',
  'merge',
  'rule',
  'query',
];
const pure = layers.slice(layers.indexOf('manage'));

function folders(names) {
  return `^src/(${names.join('|')})/`;
}

module.exports = {
  forbidden: [
    ...layers.slice(1).map((layer, index) => ({
      name: `${layer}-imports-upward`,
      severity: 'error',
      from: { path: folders([layer]) },
      to: { path: [folders(layers.slice(0, index + 1)), '^src/index[.]ts$'] },
    })),
    {
      name: 'core-uses-node',
      severity: 'error',
      from: { path: [folders(pure), '^src/(group-by|input-error|wording)[.]ts$'] },
      to: { dependencyTypes: ['core'] },
    },
    {
      name: 'source-uses-dev-dependency',
      severity: 'error',
      from: { path: '^src/' },
      to: { dependencyTypes: ['npm-dev', 'npm-no-pkg'], pathNot: 'node_modules/@types/' },
    },
    { name: 'cycle', severity: 'error', from: {}, to: { circular: true } },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '[.]test[.]js$' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
