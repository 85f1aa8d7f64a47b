// A bundler plugin. In Node 20, an object literal that starts with a spread gets a hidden class of
// its own whenever a key is added to it, which makes it ten times slower to build and defeats every
// inline cache that it later meets. An empty spread in front avoids that, and means nothing.

function* leadingSpreads(node) {
  const [first] = node.type === 'ObjectExpression' ? node.properties : [];
  if (first?.type === 'SpreadElement') yield first.start;
  for (const child of Object.values(node)) {
    if (typeof child === 'object' && child !== null) yield* leadingSpreads(child);
  }
}

export function sharedShapes() {
  return {
    name: 'shared-shapes',
    // This runs last, after the bundler has removed what it takes for dead code.
    generateBundle(_options, bundle) {
      for (const chunk of Object.values(bundle)) {
        if (!chunk.fileName.endsWith('.js')) continue;
        const cuts = [0, ...leadingSpreads(this.parse(chunk.code))].sort((a, b) => a - b);
        chunk.code = cuts.map((cut, i) => chunk.code.slice(cut, cuts[i + 1])).join('...null, ');
      }
    },
  };
}
