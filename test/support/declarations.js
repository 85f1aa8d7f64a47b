// The library's declarations as lines: one for each value that a member, argument or result may have.
import ts from 'typescript';

export function* declarationLines(path) {
  const options = { strict: true, types: [], lib: ['lib.es2022.d.ts'] };
  const program = ts.createProgram([path], options);
  const checker = program.getTypeChecker();
  const source = program.getSourceFile(path);
  const exported = checker
    .getExportsOfModule(checker.getSymbolAtLocation(source))
    .map((alias) => checker.getAliasedSymbol(alias));
  const isOurs = (symbol) => symbol?.declarations?.some((node) => node.getSourceFile() === source);
  const names = new Map(
    exported
      .filter(({ flags }) => flags & ts.SymbolFlags.Type)
      .map((symbol) => [checker.getDeclaredTypeOfSymbol(symbol), symbol.name]),
  );

  /** An exported type has lines of its own, so elsewhere its name is enough. */
  function* leaves(place, type) {
    if (names.has(type)) yield `${place} ${names.get(type)}`;
    else yield* members(place, type);
  }

  function* members(place, type) {
    if (type.isUnion()) {
      for (const option of type.types) yield* leaves(place, option);
    } else if (checker.isArrayType(type)) {
      yield* leaves(`${place}[]`, checker.getTypeArguments(type)[0]);
    } else if (type.symbol?.name === 'Promise') {
      yield* leaves(`${place} awaited`, checker.getAwaitedType(type));
    } else if (
      isOurs(type.symbol) ||
      (type.flags & ts.TypeFlags.Object && type.getStringIndexType())
    ) {
      for (const signature of type.getCallSignatures()) yield* call(place, signature);
      for (const member of type.getProperties().filter(isOurs))
        yield* leaves(`${place}.${member.name}`, checker.getTypeOfSymbol(member));
      const rest = type.getStringIndexType();
      if (rest) yield* leaves(`${place}.*`, rest);
    } else {
      yield `${place} ${checker.typeToString(type)}`;
    }
  }

  function* call(place, signature) {
    for (const [index, parameter] of signature.parameters.entries())
      yield* leaves(`${place}(${index})`, checker.getTypeOfSymbol(parameter));
    yield* leaves(`${place}()`, signature.getReturnType());
  }

  for (const symbol of exported) {
    const isType = symbol.flags & ts.SymbolFlags.Type;
    const type = isType ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol);
    yield* members(`library ${symbol.name}`, type);
  }
}
