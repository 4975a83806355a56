"use strict";
// Small builders. Users' text only ever becomes text nodes, never markup.

const byId = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat(2).filter((child) => child !== null && child !== undefined && child !== false));
  return made;
}

const count = (number) => number.toLocaleString("en-US");
const missing = (value) => value === null || value === undefined || value === "";
const fixed = (value, digits) => (missing(value) ? "" : value.toFixed(digits).replace("-", "−"));
const signed = (value, digits) => (value > 0 ? "+" : "") + fixed(value, digits);
const capital = (text) => text[0].toUpperCase() + text.slice(1);

// No annotation is certain, so rounding must not make one look so.
const chance = (value) => (value > 0.99 ? ">0.99" : value !== null && value < 0.005 ? "<0.01" : fixed(value, 2));
const rate = (value) => (value !== null && value < 0.001 ? "<0.001" : fixed(value, 3));

function meter(value, className = "") {
  if (missing(value)) return "";
  const bar = element("i");
  bar.style.setProperty("--share", `${100 * value}%`);
  return element("span", { className: `meter ${className}` }, bar, chance(value));
}

const link = (text, onclick) => element("button", { className: "link", onclick }, text);

function save(blob, name) {
  const address = URL.createObjectURL(blob);
  element("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}

// A spreadsheet runs text that begins like a formula, even in quotes; an apostrophe keeps it text.
function csvCell(value) {
  if (typeof value !== "string") return missing(value) ? "" : String(value);
  const inert = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/.test(value) ? `'${value}` : value;
  return `"${inert.replaceAll('"', '""')}"`;
}

function saveCsv(columns, rows, name) {
  const lines = [columns.map(([title]) => title), ...rows.map((row) => columns.map(([, values]) => values[row]))];
  const text = lines.map((cells) => cells.map(csvCell).join(",") + "\r\n").join("");
  save(new Blob(["\ufeff", text], { type: "text/csv" }), name);
}
