// The build turns each .grammar file into a parser, and its .terms twin into the ids of its terms.
declare module '*.grammar' {
  export const parser: import('@lezer/lr').LRParser;
}

declare module '*/kql.grammar.terms' {
  export const Word: number, AndOp: number, OrOp: number, NotOp: number;
}

declare module '*/eql.grammar.terms' {
  export const BlockComment: number;
}

declare module '*/esql.grammar.terms' {
  type Id = number;
  export const BlockComment: Id;
  export const AndOp: Id, OrOp: Id, NotOp: Id, from: Id, metadata: Id, where: Id, assign: Id;
  export const lookup: Id, join: Id, preposition: Id, direction: Id, nulls: Id, position: Id;
  export const inline: Id,
    stats: Id,
    by: Id,
    select: Id,
    within: Id,
    like: Id,
    is: Id,
    Constant: Id;
}
