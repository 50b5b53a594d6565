/* global Sets */
/* exported forecast */

// The linkages of `resolve`, in their plain forms. A test holds these to the command.

/**
 * The clusters that a neighbourhood has under some more verdicts.
 * @param {Neighbourhood} graph
 * @param {Method} method
 * @param {Verdict[]} verdicts
 */
function forecast(graph, method, verdicts) {
  /** @type {(answer: Answer) => Pair[]} */
  const pairs = (answer) =>
    verdicts.filter((it) => it.answer === answer).map((it) => [it.link[0], it.link[1]]);
  const sets = new Sets(graph, [...graph.apart, ...pairs("different")], method.maxSize);
  for (const pair of [...graph.same, ...pairs("same")]) sets.union(pair);
  if (method.linkage === "single") {
    for (const link of graph.links) sets.union(link);
  } else if (method.linkage === "representative") {
    chooseRepresentatives(sets, graph, method.isDistance ? -1 : 1);
  } else {
    agglomerate(sets, graph.links, method);
  }
  return sets;
}

/**
 * @param {Sets} sets
 * @param {Neighbourhood} graph
 * @param {number} sign That of a stronger weight.
 */
function chooseRepresentatives(sets, { size, links, priorities }, sign) {
  /** @type {Pair[][]} Each neighbour, and the strength of its link. */
  const around = Array.from({ length: size }, () => []);
  for (const [a, b, weight] of links) {
    around[a].push([b, sign * weight]);
    around[b].push([a, sign * weight]);
  }
  const order = [...around.keys()].sort(
    (a, b) => (priorities[a] ?? 0) - (priorities[b] ?? 0) || around[b].length - around[a].length,
  );
  const joined = [...around.keys()].map((vertex) => sets.find(vertex));
  /** @type {Map<number, number>} The turn of each representative. */
  const turns = new Map();
  const begun = new Set();
  for (const vertex of order) {
    // What was joined before goes wherever its first vertex does.
    if (begun.size === begun.add(joined[vertex]).size) continue;
    const choices = around[vertex].filter(([other]) => turns.has(other));
    choices.sort((a, b) => b[1] - a[1] || Number(turns.get(a[0])) - Number(turns.get(b[0])));
    if (!choices.some(([other]) => sets.union([vertex, other]))) turns.set(vertex, turns.size);
  }
}

/**
 * @param {Sets} sets
 * @param {Link[]} links
 * @param {Method} method
 */
function agglomerate(sets, links, { linkage, isDistance, cut, missing }) {
  const isAverage = linkage === "average";
  const sign = isDistance ? -1 : 1;
  const whole = isAverage ? asIntegers(cut ?? 0) : Number;
  const gain = (/** @type {number} */ it) => sign * (whole(it) - (isAverage ? whole(missing) : 0));
  const least = cut === null ? -Infinity : gain(cut);
  for (;;) {
    /** @type {Map<number, { roots: Pair, sum: number, weakest: number, count: number }>} */
    const between = new Map();
    for (const link of links) {
      const [a, b] = [sets.find(link[0]), sets.find(link[1])].sort((x, y) => x - y);
      const key = a * sets.sizes.length + b;
      const { sum, count } = between.get(key) ?? { sum: 0, count: 0 };
      const weakest = gain(link[2]);
      between.set(key, { roots: [a, b], sum: sum + weakest, weakest, count: count + 1 });
    }
    let best = { score: least, key: Infinity, roots: /** @type {Pair} */ ([0, 0]) };
    for (const [key, { roots, sum, weakest, count }] of between) {
      const pairs = sets.sizes[roots[0]] * sets.sizes[roots[1]];
      const score = isAverage ? sum / pairs : count === pairs ? weakest : NaN;
      const isBetter = score > best.score || (score === best.score && key < best.key);
      if (isBetter && sets.allows(roots)) best = { score, key, roots };
    }
    if (!sets.union(best.roots)) return;
  }
}

/**
 * Makes whole numbers of decimals, so that their sums are exact.
 * @param {number} cut
 * @returns {(weight: number) => number}
 */
function asIntegers(cut) {
  let scale = 1e9;
  while (scale > 1 && scale * Math.abs(cut) > 1e9) scale /= 10;
  return (it) => (Math.round(it * scale) / scale === it ? Math.round(it * scale) : it * scale);
}
