/* exported Sets */

/** Disjoint sets of a neighbourhood's vertices, which obey its rules. A root is its set's least vertex. */
class Sets {
  /**
   * @param {Neighbourhood} graph
   * @param {Pair[]} apart
   * @param {number | null} maxSize
   */
  constructor(graph, apart, maxSize) {
    this.maxSize = maxSize ?? Infinity;
    this.parents = Int32Array.from({ length: graph.size }, (_, vertex) => vertex);
    this.sizes = new Int32Array(graph.size).fill(1);
    this.agreed = graph.agree.map((values) => [...values]);
    /** @type {Map<number, Set<string>>} For a root, the marks that no set may have twice. */
    this.marks = new Map();
    graph.distinct.forEach((values, rule) => {
      values.forEach((value, vertex) => value === null || this.mark(vertex, `${rule} ${value}`));
    });
    apart.forEach((pair, place) => pair.forEach((vertex) => this.mark(vertex, `${place}`)));
  }

  /**
   * @param {number} vertex
   * @param {string} mark
   */
  mark(vertex, mark) {
    this.marks.set(vertex, (this.marks.get(vertex) ?? new Set()).add(mark));
  }

  /** @param {number} vertex */
  find(vertex) {
    while (this.parents[vertex] !== vertex) {
      vertex = this.parents[vertex] = this.parents[this.parents[vertex]];
    }
    return vertex;
  }

  /**
   * The marks of two roots, the fewer first.
   * @param {Pair} roots
   */
  marksOf(roots) {
    return roots.map((root) => this.marks.get(root) ?? new Set()).sort((a, b) => a.size - b.size);
  }

  /** @param {Pair} roots */
  allows([a, b]) {
    const agree = (/** @type {(number | null)[]} */ it) => (it[a] ?? it[b]) === (it[b] ?? it[a]);
    if (a === b || this.sizes[a] + this.sizes[b] > this.maxSize || !this.agreed.every(agree)) {
      return false;
    }
    if (!this.marks.has(a) || !this.marks.has(b)) return true;
    const [fewer, more] = this.marksOf([a, b]);
    for (const mark of fewer) if (more.has(mark)) return false;
    return true;
  }

  /**
   * Says whether it has joined two sets.
   * @param {Pair | Link} ends
   */
  union(ends) {
    const roots = [this.find(ends[0]), this.find(ends[1])];
    const [a, b] = [Math.min(...roots), Math.max(...roots)];
    if (!this.allows([a, b])) return false;
    this.parents[b] = a;
    this.sizes[a] += this.sizes[b];
    for (const values of this.agreed) values[a] ??= values[b];
    if (this.marks.has(b)) {
      const [fewer, more] = this.marksOf([a, b]);
      fewer.forEach((mark) => more.add(mark));
      this.marks.set(a, more).delete(b);
    }
    return true;
  }
}
