/** The judge cannot read a query or decide a case. Such a merge is neither right nor wrong. */
export class Doubt extends Error {}
