/* global Sets */
/* exported Verdicts, pairKey */

/** @param {Link | Pair} ends */
function pairKey(ends) {
  return `${Math.min(ends[0], ends[1])} ${Math.max(ends[0], ends[1])}`;
}

/** Every answer in the order given, kept by the browser. The last on a pair counts. */
class Verdicts {
  /**
   * @param {ReviewData} data
   * @param {string} key Only this very review has it.
   */
  constructor(data, key) {
    this.data = data;
    this.key = `logstar-review-${key}`;
    /** @type {{ log: Verdict[], saved: string }} The second is the text that was last saved. */
    this.state = { log: [], saved: "" };
    this.isKept = true;
    this.load();
  }

  /** A browser may refuse its storage to a page from disk. */
  load() {
    try {
      this.state = JSON.parse(localStorage.getItem(this.key) ?? "null") ?? this.state;
    } catch {
      this.isKept = false;
    }
  }

  store() {
    try {
      localStorage.setItem(this.key, JSON.stringify(this.state));
    } catch {
      this.isKept = false;
    }
  }

  /** Those that count. */
  all(log = this.state.log) {
    return [...new Map(log.map((it) => [`${it.cluster} ${pairKey(it.link)}`, it])).values()];
  }

  /** @param {number} cluster */
  answers(cluster) {
    const own = this.all().filter((it) => it.cluster === cluster);
    return new Map(own.map((it) => [pairKey(it.link), it.answer]));
  }

  /**
   * Takes a verdict, unless some pair would then be both the same and different. It returns that pair.
   * No rule can forbid "same", since the whole cluster obeys them.
   * @param {Verdict} verdict
   */
  add(verdict) {
    const log = [...this.state.log, verdict];
    const own = this.all(log).filter((it) => it.cluster === verdict.cluster);
    const graph = this.data.neighbourhoods[this.data.clusters[verdict.cluster].neighbourhood];
    const sets = new Sets({ ...graph, distinct: [], agree: [] }, [], null);
    for (const pair of graph.same) sets.union(pair);
    for (const it of own) if (it.answer === "same") sets.union(it.link);
    const isJoined = (/** @type {Link} */ [a, b]) => sets.find(a) === sets.find(b);
    const clash = own.find((it) => it.answer === "different" && isJoined(it.link));
    if (!clash) {
      this.state.log = log;
      this.store();
    }
    return clash?.link;
  }

  undo() {
    const last = this.state.log.pop();
    this.store();
    return last;
  }

  /** A file for `--verdicts`. */
  csv() {
    const rows = this.all().map(({ cluster, link: [a, b], answer }) => {
      const { records } = this.data.clusters[cluster];
      const cells = [a, b].map((end) => records.find((it) => it.vertex === end)?.cell);
      return `${cells.join()},${answer}\n`;
    });
    return `source,target,verdict\n${rows.join("")}`;
  }

  isSaved() {
    return this.state.saved === this.csv() || (!this.state.saved && !this.state.log.length);
  }

  save() {
    this.state.saved = this.csv();
    this.store();
    const href = URL.createObjectURL(new Blob([this.state.saved], { type: "text/csv" }));
    // It has only this review's verdicts, so it must not replace the file of an earlier one.
    const download = `verdicts-${this.key.slice(-8)}.csv`;
    Object.assign(document.createElement("a"), { href, download }).click();
  }
}
