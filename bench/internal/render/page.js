"use strict";

const units = { B: 1, KB: 1e3, MB: 1e6, GB: 1e9, TB: 1e12, PB: 1e15, "µs": 1e-6, ms: 1e-3, s: 1 };

// key splits a cell such as "budget 1.50 KB" into the words before its first number, and that number in its unit.
function key(cell) {
  const text = cell.textContent;
  const parts = /^(|.*?[ =])(-?\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?)(?: ([KMGTP]?B|[µm]?s)\b)?/.exec(text);
  if (!parts) {
    return { text, words: text, number: 0 };
  }
  return { text, words: parts[1], number: Number(parts[2].replaceAll(",", "")) * (units[parts[3]] ?? 1) };
}

const collator = new Intl.Collator("en", { numeric: true });

// sort orders a table by a column, the other way round if it is so ordered. Missing figures stay last.
function sort(header) {
  const table = header.closest("table");
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  table.querySelectorAll("th").forEach((other) => other.removeAttribute("aria-sort"));
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const rows = Array.from(table.tBodies[0].rows, (row) => ({ row, ...key(row.cells[header.cellIndex]) }));
  rows.sort((a, b) =>
    (a.text === "-") - (b.text === "-") ||
    sign * (collator.compare(a.words, b.words) || a.number - b.number || collator.compare(a.text, b.text)));
  rows.forEach(({ row }) => table.tBodies[0].append(row));
}

document.querySelectorAll("th").forEach((header) => header.addEventListener("click", () => sort(header)));
