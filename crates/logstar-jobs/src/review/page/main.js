/* global Arcs, Verdicts, forecast, isolated, make, pairKey, pairRows, plural, recordTable, weightText */

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @type {ReviewData} */
const data = JSON.parse(byId("data").textContent);
const verdicts = new Verdicts(data, String(document.body.dataset.key));

/** One cluster on the screen, and one of its links. */
class View {
  /**
   * @param {number} place
   * @param {Link} [link]
   */
  constructor(place, link) {
    this.place = place;
    this.cluster = data.clusters[place];
    this.graph = data.neighbourhoods[this.cluster.neighbourhood];
    this.link = link ?? this.unanswered() ?? this.cluster.questions[0];
    this.arcs = new Arcs(this.cluster, this.graph, (it) => this.choose(it));
    this.table = recordTable(data.columns, this.cluster.records);

    const { name, size, unlinked } = this.cluster;
    byId("name").replaceChildren("Cluster ", isolated(name));
    const pairs = plural((size * (size - 1)) / 2, "pair");
    byId("facts").textContent =
      `${plural(size, "record")}. Of their ${pairs}, ${unlinked.toLocaleString("en")} ` +
      `${unlinked === 1 ? "has" : "have"} no link. ${this.omissions().join(" ")}`;
    byId("records").replaceChildren(this.arcs.element, this.table);
    byId("records").scrollTo(0, 0);
    this.showVerdicts();
  }

  omissions() {
    const { size, records, questions, unasked, scope } = this.cluster;
    return [
      records.length < size && `Only ${records.length} records are shown.`,
      unasked > 0 && `Only the ${questions.length} weakest of the links that joined it are asked.`,
      this.arcs.undrawn > 0 &&
        `${plural(this.arcs.undrawn, "weaker link")} between them not drawn.`,
      scope === "cluster" &&
        "Its links to other clusters are too many for this page, so the real parts may differ.",
    ].filter(Boolean);
  }

  unanswered() {
    const answers = verdicts.answers(this.place);
    return this.cluster.questions.find((it) => !answers.has(pairKey(it)));
  }

  /** @param {Link} link */
  ends([a, b]) {
    return [a, b].map((end) => this.cluster.records[Number(this.arcs.rows.get(end))]);
  }

  /** @param {Link} link */
  choose(link) {
    const { questions } = this.cluster;
    const [answers, both] = [verdicts.answers(this.place), this.ends(link)];
    const turn = questions.findIndex((it) => pairKey(it) === pairKey(link));
    this.link = link;
    this.arcs.update(link, answers);
    const which = turn < 0 ? "Another link" : `Link ${turn + 1} of ${questions.length}`;
    const measure = data.method.isDistance ? "distance" : "score";
    byId("link").textContent = `${which}, ${measure} ${weightText(link[2])}`;
    byId("pair").replaceChildren(...pairRows(data.columns, both));
    byId("clash").replaceChildren();
    for (const answer of ["same", "different"]) {
      byId(answer).ariaPressed = `${answers.get(pairKey(link)) === answer}`;
    }
    const rows = [...this.table.tBodies[0].rows];
    rows.forEach((row, at) =>
      row.classList.toggle("chosen", both.includes(this.cluster.records[at])),
    );
    // Only the table scrolls, so that the buttons stay under the pointer.
    const [top, box] = [rows[this.cluster.records.indexOf(both[1])].offsetTop, byId("records")];
    if (top < box.scrollTop + 60 || top > box.scrollTop + box.clientHeight - 60) {
      box.scrollTop = top - box.clientHeight / 2;
    }
  }

  /** @param {number} by */
  step(by) {
    const { questions } = this.cluster;
    const turn = questions.findIndex((it) => pairKey(it) === pairKey(this.link));
    this.choose(questions.at((Math.max(turn, -by) + by) % questions.length) ?? this.link);
  }

  /** @param {Answer} answer */
  judge(answer) {
    const clash = verdicts.add({ cluster: this.place, link: this.link, answer });
    if (clash) {
      const [a, b] = this.ends(clash).map((it) => isolated(it.id));
      const rest =
        " would be different, and yet joined by answers of “same”. Change one of those first.";
      return byId("clash").replaceChildren("Not taken: ", a, " and ", b, rest);
    }
    this.link = this.unanswered() ?? this.link;
    this.showVerdicts();
  }

  showVerdicts() {
    this.showParts();
    this.choose(this.link);
    showProgress(this.place);
  }

  showParts() {
    const { members, records, neighbourhood, scope } = this.cluster;
    if (scope === "shown") {
      byId("parts").textContent = "It is too large for this page to work out how it comes apart.";
      return;
    }
    const near = verdicts
      .all()
      .filter((it) => data.clusters[it.cluster].neighbourhood === neighbourhood);
    const isJudged = near.length > 0;
    const sets = isJudged ? forecast(this.graph, data.method, near) : null;
    /** @type {Map<number, { name: string, count: number }>} */
    const parts = new Map();
    const partOf = (/** @type {number} */ vertex) => {
      const root = sets?.find(vertex) ?? 0;
      const part = parts.get(root) ?? { name: partName(parts.size), count: 0 };
      parts.set(root, part);
      return part;
    };
    const names = records.map((it) => partOf(it.vertex).name);
    for (const vertex of members) partOf(vertex).count++;
    names.forEach((name, at) => {
      const row = this.table.tBodies[0].rows[at];
      row.cells[0].textContent = name;
      row.classList.toggle("begins", at > 0 && names[at - 1] !== name);
    });
    const described = [...parts].slice(0, 8).map(([root, { name, count }]) => {
      const more = (sets?.sizes[root] ?? count) - count;
      return `${name} has ${plural(count, "record")}${more ? ` and joins ${more} from elsewhere` : ""}`;
    });
    const outcome = parts.size > 1 ? `It comes apart in ${parts.size}` : "It stays whole";
    byId("parts").textContent =
      `${outcome}: ${described.join("; ")}${parts.size > 8 ? "; …" : "."}`;
  }
}

/**
 * A, B and so on, as the columns of a sheet are named.
 * @param {number} place
 * @returns {string}
 */
function partName(place) {
  const before = place < 26 ? "" : partName(Math.floor(place / 26) - 1);
  return before + String.fromCharCode(65 + (place % 26));
}

/** @param {number} current */
function showProgress(current) {
  let [answered, asked] = [0, 0];
  data.clusters.forEach(({ questions }, place) => {
    const answers = verdicts.answers(place);
    const done = questions.filter((it) => answers.has(pairKey(it))).length;
    const button = byId("clusters").children[place];
    button.ariaCurrent = `${place === current}`;
    button.children[2].textContent =
      done < questions.length ? `${done}/${questions.length}` : "✓ done";
    [answered, asked] = [answered + done, asked + questions.length];
  });
  Object.assign(byId("bar"), { value: answered, max: asked });
  const saved = verdicts.isSaved() ? "" : " Not saved to a file yet.";
  const kept = verdicts.isKept ? "" : " This browser will forget them on a reload.";
  byId("progress").textContent = `${answered} of ${plural(asked, "link")} answered.${saved}${kept}`;
  byId("undo").toggleAttribute("disabled", !verdicts.state.log.length);
}

function start() {
  const last = () => verdicts.state.log.at(-1);
  /** @type {(place: number, link?: Link) => void} */
  const open = (place, link) => {
    view = new View((place + data.clusters.length) % data.clusters.length, link);
  };
  data.clusters.forEach(({ name, size }, place) => {
    const button = make("button", "", isolated(name), make("small", "", plural(size, "record")));
    button.append(make("small", ""));
    button.addEventListener("click", () => open(place));
    byId("clusters").append(button);
  });
  let view = new View(last()?.cluster ?? 0);

  /** @type {Record<string, () => void>} By the ID of each button. */
  const actions = {
    same: () => view.judge("same"),
    different: () => view.judge("different"),
    earlier: () => view.step(-1),
    later: () => view.step(1),
    previous: () => open(view.place - 1),
    next: () => open(view.place + 1),
    undo: () => {
      const undone = verdicts.undo();
      if (undone) open(undone.cluster, undone.link);
    },
    save: () => {
      verdicts.save();
      showProgress(view.place);
    },
  };
  for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
    const keys = (/** @type {string} */ id) => byId(id).querySelector("kbd")?.textContent;
    const id = Object.keys(actions).find((it) => keys(it) === event.key.toUpperCase());
    if (id) actions[id]();
  });
  // Another tab has the same review.
  addEventListener("storage", () => {
    verdicts.load();
    view.showVerdicts();
  });
}

byId("among").textContent =
  `${data.clusters.length} of ${plural(data.clusterCount, "cluster")}, the most doubtful first`;
byId("beside").hidden = !data.hasVerdicts;
if (data.clusters.length) start();
else document.body.replaceChildren(make("p", "", "No cluster has a link that is left to review."));
