/* exported make, plural, isolated, recordTable, pairRows */

/**
 * An element. A string among its children is only ever text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * @param {number} count
 * @param {string} noun
 */
function plural(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * Users' text, whose direction does not reach what is around it.
 * @param {string} text
 */
function isolated(text) {
  return make("bdi", "", text);
}

/**
 * @param {"td" | "th"} tag
 * @param {string} text
 */
function cell(tag, text, className = "") {
  return Object.assign(make(tag, className, text), { dir: "auto", title: text });
}

/**
 * The value of a column that most records have. It is null if several tie.
 * @param {string[]} values
 */
function commonest(values) {
  const counts = new Map();
  for (const value of values) if (value) counts.set(value, (counts.get(value) ?? 0) + 1);
  const [first, second] = [...counts].sort((a, b) => b[1] - a[1]);
  return first?.[1] === second?.[1] ? null : first[0];
}

/**
 * A row for each record. Its first cell is for its part.
 * @param {string[]} columns
 * @param {ShownRecord[]} records
 */
function recordTable(columns, records) {
  const cells = columns.map((_, column) => records.map((it) => it.values[column]));
  const usual = cells.map(commonest);
  const width = (/** @type {string[]} */ texts, /** @type {number} */ most) =>
    Math.min(most, Math.max(...texts.map((it) => it.length))) + 5;
  const widths = [6, width(["ID", ...records.map((it) => it.id)], 12)];
  widths.push(...columns.map((name, column) => width([name, ...cells[column]], 26)));
  const heads = ["Part", "ID", ...columns].map((name, column) => {
    const head = cell("th", name);
    head.style.width = `${widths[column]}ch`;
    return head;
  });
  const rows = records.map(({ id, values }) => {
    const own = values.map((it, column) => cell("td", it, it && it !== usual[column] ? "odd" : ""));
    return make("tr", "", make("td", "part"), cell("th", id), ...own);
  });
  const table = make("table", "", make("thead", "", make("tr", "", ...heads)));
  table.append(make("tbody", "", ...rows));
  table.style.width = `${widths.reduce((a, b) => a + b)}ch`;
  return table;
}

/**
 * Two records side by side, in the columns where either has a value.
 * @param {string[]} columns
 * @param {ShownRecord[]} both
 */
function pairRows(columns, both) {
  const rows = columns.flatMap((name, column) => {
    const [a, b] = both.map((it) => it.values[column]);
    const kind = a && b && a !== b ? "odd" : "";
    return a || b ? make("tr", "", cell("th", name), cell("td", a, kind), cell("td", b, kind)) : [];
  });
  const ids = make("tr", "", cell("th", "ID"), ...both.map((it) => cell("th", it.id)));
  return [make("thead", "", ids), make("tbody", "", ...rows)];
}
