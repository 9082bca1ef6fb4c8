/** A query over asserted facts alone, with no recursion but transitive closure. */
export interface Retrieval {
  readonly columns: readonly string[];
}
