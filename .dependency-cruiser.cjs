// A folder may import only from the folders after it. docs/code.md has the map.
const layers = [
  'cli',
  'server',
  'service',
  'store',
  'kibana',
  'registry',
  'net',
  'formats',
  'manage',
  'upgrade',
  'merge',
  'show',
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
      from: { path: ['^web/', folders(pure), '^src/(group-by|input-error|wording)[.]ts$'] },
      to: { dependencyTypes: ['core'] },
    },
    {
      name: 'web-imports-more-than-the-core',
      severity: 'error',
      from: { path: '^web/' },
      to: {
        path: folders(layers.filter((layer) => !pure.includes(layer))),
        pathNot: '^src/formats/limits[.]ts$',
        dependencyTypesNot: ['type-only'],
      },
    },
    {
      name: 'source-imports-web',
      severity: 'error',
      from: { path: '^src/' },
      to: { path: '^web/' },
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
