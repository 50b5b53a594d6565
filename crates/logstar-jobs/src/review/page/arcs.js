/* global pairKey */
/* exported Arcs, weightText */

/** In pixels. The style gives the rows of the table this height too. */
const ROW = 30;
const WIDTH = 130;
const MOST_OTHER_LINKS = 600;

/** @param {number} weight */
function weightText(weight) {
  return Math.abs(weight) === Number.MAX_VALUE
    ? `${weight < 0 ? "-" : ""}∞`
    : `${Number(weight.toPrecision(6))}`;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/** The links of a cluster, as arcs between the rows of its table. */
class Arcs {
  /**
   * @param {Cluster} cluster
   * @param {Neighbourhood} graph
   * @param {(link: Link) => void} choose
   */
  constructor({ records, questions }, graph, choose) {
    this.rows = new Map(records.map((it, row) => [it.vertex, row]));
    /** An arc over so many rows is as deep as any. */
    this.reach = Math.min(Math.max(records.length - 1, 4), 16);
    const isShown = (/** @type {Link | Pair} */ it) => this.rows.has(it[0]) && this.rows.has(it[1]);
    const [asked, sure] = [new Set(questions.map(pairKey)), graph.same.filter(isShown)];
    const taken = new Set([...asked, ...sure.map(pairKey)]);
    const others = graph.links.filter((it) => isShown(it) && !taken.has(pairKey(it)));
    this.undrawn = Math.max(0, others.length - MOST_OTHER_LINKS);
    const links = [...others.slice(0, MOST_OTHER_LINKS), ...questions];

    // A link is weak if it is in the weakest third of the range of those that joined the cluster.
    const weights = questions.map((it) => it[2]);
    const [weakest, strongest] = [weights[0], weights[weights.length - 1]];
    const strength = (/** @type {number} */ weight) =>
      strongest === weakest ? 1 : Math.min(1, (weight - weakest) / (strongest - weakest) || 0);
    this.element = shape("svg", { width: WIDTH, height: ROW * (records.length + 1) });
    this.element.setAttribute("aria-hidden", "true");
    this.element.append(...sure.map((it) => shape("path", { class: "sure", d: this.arc(it).d })));
    this.drawn = links.map((link) => {
      const { d, x, y } = this.arc(link);
      const share = Math.max(0, strength(link[2]));
      const kind = `${asked.has(pairKey(link)) ? "joins" : "other"} ${share < 1 / 3 ? "weak" : ""}`;
      const label = shape("text", { x: x - 5, y: y + 4 });
      const group = shape(
        "g",
        { class: kind, "stroke-width": 1.5 + share },
        shape("title", {}, weightText(link[2])),
        shape("path", { class: "reach", d }),
        shape("path", { d }),
        label,
      );
      group.addEventListener("click", () => choose(link));
      this.element.append(group);
      return { link, group, label };
    });
    for (const row of this.rows.values()) {
      this.element.append(shape("circle", { cx: WIDTH - 8, cy: ROW * (row + 1.5), r: 4 }));
    }
  }

  /**
   * Its path, and the point furthest from the table.
   * @param {Link | Pair} ends
   */
  arc(ends) {
    const [top, bottom] = [0, 1].map((end) => ROW * (Number(this.rows.get(ends[end])) + 1.5));
    const [span, side] = [Math.abs(bottom - top), WIDTH - 8];
    const depth = 8 + 70 * Math.min(span / (ROW * this.reach), 1) ** 0.8;
    const d = `M${side} ${Math.min(top, bottom)}a${depth} ${span / 2} 0 0 0 0 ${span}`;
    return { d, x: side - depth, y: (top + bottom) / 2 };
  }

  /**
   * @param {Link} chosen
   * @param {Map<string, Answer>} answers
   */
  update(chosen, answers) {
    for (const { link, group, label } of this.drawn) {
      const [answer, isChosen] = [answers.get(pairKey(link)), pairKey(link) === pairKey(chosen)];
      group.classList.toggle("chosen", isChosen);
      group.setAttribute("data-answer", answer ?? "");
      const weight = isChosen ? weightText(Number(link[2].toPrecision(3)) || link[2]) : "";
      label.textContent = `${weight}${answer ? { same: "✓", different: "✗" }[answer] : ""}`;
    }
  }
}
