"use strict";
// This script filters, sorts and pages the table of cases in an audit's report.html.
//
// An audit has thousands of cases, so page.py embeds them as JSON, and only one page of rows is
// in the document. Cells may quote the user's text, so they are inserted as text, never as HTML.

const PAGE_ROWS = 25;
const byId = (id) => document.getElementById(id);
const { headers, numeric, tones, rows } = JSON.parse(byId("case-data").textContent);
const table = byId("case-table");
const menus = [...document.querySelectorAll("select[data-column]")];
const collator = new Intl.Collator("en", { numeric: true });

// A cell is its text, or [text, number to sort by].
const textOf = (cell) => (Array.isArray(cell) ? cell[0] : cell);
const numberOf = (cell) => Number(Array.isArray(cell) ? cell[1] : cell);
const columnOf = (menu) => headers.indexOf(menu.dataset.column);

// The search box looks in `words`, which joins the cells that are not numbers.
const cases = rows.map((cells) => ({
  cells,
  words: cells.filter((_, column) => !numeric[column]).join(" ").toLowerCase(),
}));
let matching = cases;
let pageStart = 0;

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function rowElement({ cells }) {
  const row = document.createElement("tr");
  cells.map(textOf).forEach((text, column) => {
    const cell = row.appendChild(element("td", "", numeric[column] ? "num" : "name"));
    const isVerdict = headers[column] === "verdict";
    cell.append(isVerdict ? element("span", text, `badge ${tones[text]}`) : text);
  });
  return row;
}

function showPage(start) {
  pageStart = start;
  const page = matching.slice(pageStart, pageStart + PAGE_ROWS);
  const count = (number) => number.toLocaleString("en");
  table.tBodies[0].replaceChildren(...page.map(rowElement));
  byId("case-count").textContent = page.length
    ? `${count(pageStart + 1)}–${count(pageStart + page.length)} of ${count(matching.length)}`
    : "No case matches";
  byId("previous").disabled = pageStart === 0;
  byId("next").disabled = pageStart + PAGE_ROWS >= matching.length;
}

// Show the first page of the cases that match every menu and every word in the search box.
function applyFilters() {
  const wanted = byId("search").value.toLowerCase().split(/\s+/);
  const chosen = menus.filter((menu) => menu.value).map((menu) => [columnOf(menu), menu.value]);
  matching = cases.filter(
    ({ cells, words }) =>
      chosen.every(([column, value]) => cells[column] === value) &&
      wanted.every((word) => words.includes(word)),
  );
  showPage(0);
}

function compareNumbers(a, b, sign) {
  // A missing number comes last in both directions.
  if (Number.isNaN(a) || Number.isNaN(b)) return Number.isNaN(a) - Number.isNaN(b);
  return sign * ((a > b) - (a < b));
}

// Sort by a column in ascending order, or in descending order if it is ascending already.
function sortBy(heading, column) {
  const ascending = heading.getAttribute("aria-sort") !== "ascending";
  const sign = ascending ? 1 : -1;
  table.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
  cases.sort(({ cells: a }, { cells: b }) =>
    numeric[column]
      ? compareNumbers(numberOf(a[column]), numberOf(b[column]), sign)
      : sign * collator.compare(a[column], b[column]),
  );
  applyFilters();
}

// Build the headings and the menus, and show the first page.
headers.forEach((header, column) => {
  const heading = table.tHead.rows[0].appendChild(element("th", "", numeric[column] ? "num" : ""));
  heading.append(element("button", header));
  heading.addEventListener("click", () => sortBy(heading, column));
});
for (const menu of menus) {
  const column = columnOf(menu);
  const values = [...new Set(rows.map((cells) => cells[column]))].sort(collator.compare);
  menu.append(...values.map((value) => new Option(value, value)));
  menu.addEventListener("change", applyFilters);
}
byId("search").addEventListener("input", applyFilters);
byId("previous").addEventListener("click", () => showPage(pageStart - PAGE_ROWS));
byId("next").addEventListener("click", () => showPage(pageStart + PAGE_ROWS));
applyFilters();
