// Ties the table, the details, the network and the pathways together.

const data = JSON.parse(byId("data").textContent);
const { features, pathways } = data;
const rowOf = new Map(features.feature_id.map((id, row) => [id, row]));
const numbered = (values) => values.map((_, row) => row);
const isNamed = (row) => features.compound_id[row] !== "unknown";
const names = numbered(features.name).map((row) => (isNamed(row) ? nameOf(features, row) : ""));
const namedProbability = features.probability.map((value, row) => (isNamed(row) ? value : null));
// At first the compounds are listed by probability, then their adducts and isotopologues, then the unknowns.
const merit = (row) => (isNamed(row) ? features.probability[row] + (features.parent_id?.[row] ? 0 : 1) : -1);
const everyRow = numbered(names).sort((a, b) => merit(b) - merit(a));
const idsOf = (list) => new Set(list ? list.split(";") : []);
const pathwayFeatures = (pathways?.features ?? []).map(idsOf);
let chosenFeatures = null;
// A larger network would hold up the page's opening, so it is drawn when it comes into view.
const MOST_NODES_AT_ONCE = 300;
let graph = null;
// What was last chosen, for a network that is yet to be drawn.
let showInNetwork = null;

const doubt = (row) =>
  features.converged?.[row] === 0 && element("b", { className: "doubt", title: "Not converged" }, "± ");

// `rows` are the features that the table's rows stand for.
function changeColumns(rows) {
  const [folds, rates] = [features.log2_fold_change, features.change_q_value].map((all) => rows.map((row) => all[row]));
  const sign = (row) => folds[row] ?? features.direction?.[rows[row]];
  const size = (row) => signed(folds[row], 2) || (sign(row) ? (sign(row) > 0 ? "▲" : "▼") : "");
  const direction = (row) => (!features.changed[rows[row]] ? "faint" : sign(row) > 0 ? "up" : "down");
  return [
    {
      title: "log₂ FC", help: `Fold change, ${data.comparison}`, width: 68, className: "number",
      values: folds, largestFirst: true,
      show: (row) => element("span", { className: direction(row) }, size(row)),
    },
    {
      title: "q (FC)", help: "False discovery rate of the difference between groups", width: 64,
      className: "number", values: rates, show: (row) => rate(rates[row]),
    },
  ];
}

const featureTable = new Table(byId("features"), {
  noun: "features",
  pageSize: 12,
  onSelect: (row) => selectFeature(row, true),
  view: byId("details"),
  columns: [
    { title: "Feature", values: features.feature_id, width: 82 },
    { title: "m/z", values: features.mz, width: 76, className: "number", show: (row) => fixed(features.mz[row], 4) },
    {
      title: "min", help: "Retention time in minutes", values: features.rt, width: 50, className: "number",
      show: (row) => (missing(features.rt[row]) ? "" : fixed(features.rt[row] / 60, 2)),
    },
    {
      title: "Best candidate", values: names,
      show: (row) => [doubt(row), names[row] || element("span", { className: "faint" }, nameOf(features, row))],
    },
    { title: "Ion", values: features.adduct, width: 104, show: (row) => ionOf(features, row) },
    {
      title: "Probability", help: "That the feature is this compound, as this ion", width: 96,
      values: namedProbability, largestFirst: true,
      show: (row) => meter(namedProbability[row], `class${features.confidence[row]}`),
    },
    ...(data.comparison ? changeColumns(numbered(names)) : []),
  ],
});

// Glutamate finds glutamic acid, and the other way round.
const withAnions = (text) => [text, text.replaceAll("ic acid", "ate"), text.replace(/ate\b/g, "ic acid")].join("\n");
const bareName = (text) => text.toLowerCase().replace(/^(dl|[dl])-/, "").replace("ic acid", "ate");

let searchTexts = null;
function searchText(row) {
  const { name, compound_id, formula } = data.candidates;
  const own = ["feature_id", "name", "compound_id", "formula", "adduct", "kegg", "inchikey"];
  const others = [name, compound_id, formula].flatMap((column) => column.slice(data.starts[row], data.starts[row + 1]));
  const texts = [own.map((column) => features[column][row]), others.filter((text) => text !== "unknown")];
  return texts.map((parts) => withAnions(parts.join("\n").toLowerCase()));
}

function matching(rows, query) {
  searchTexts ??= numbered(names).map(searchText);
  // An m/z matches to within the last digit typed.
  const digits = /^\d+\.(\d*)$/.exec(query)?.[1].length;
  const nearMass = (row) => Math.abs(features.mz[row] - Number(query)) < 10 ** -digits;
  const direct = (row) => searchTexts[row][0].includes(query) || nearMass(row);
  // The very name or identifier comes first, and features that have it only as a lesser candidate last.
  const exact = (row) => [names[row], features.feature_id[row]].some((text) => bareName(text) === bareName(query));
  const closeness = (row) => (direct(row) ? (exact(row) ? 0 : 1) : searchTexts[row][1].includes(query) ? 2 : 3);
  const tiers = [[], [], [], []];
  for (const row of rows) tiers[closeness(row)].push(row);
  return tiers.slice(0, 3).flat();
}

function filterFeatures() {
  const query = byId("search").value.trim().toLowerCase();
  const worst = Number(byId("confidence").value);
  const changedOnly = byId("changed").checked;
  const rows = everyRow.filter(
    (row) =>
      features.confidence[row] <= worst &&
      (!changedOnly || features.changed[row]) &&
      (chosenFeatures === null || chosenFeatures.has(features.feature_id[row])),
  );
  featureTable.show(query ? matching(rows, query) : rows);
}

function showDetails(...content) {
  byId("details").replaceChildren(element("div", {}, ...content));
  byId("details").scrollTop = 0;
}

function relativesOf(row) {
  const id = features.feature_id[row];
  const parent = features.parent_id?.[row];
  const related = (other) => {
    const itsParent = features.parent_id?.[other];
    return other !== row && (features.feature_id[other] === parent || (itsParent && [id, parent].includes(itsParent)));
  };
  return everyRow.filter(related);
}

function selectFeature(row, move) {
  showInNetwork = () => selectFeature(row, move);
  explainFeature(row, graph && !graph.showFeature(features.feature_id[row], move));
}

function explainFeature(row, absent) {
  const id = features.feature_id[row];
  const relatives = relativesOf(row).map((other) => [
    `${features.feature_id[other]} ${ionOf(features, other)}`,
    () => selectFeature(other, true),
  ]);
  const inPathways = numbered(pathwayFeatures)
    .filter((number) => pathwayFeatures[number].has(id))
    .map((number) => [pathwayName(number), () => selectPathway(number)]);
  featureTable.select(row);
  showDetails(
    ...featureDetails(data, row, relatives, inPathways),
    absent && element("p", { className: "hint" }, "This feature is not in the network shown here."),
  );
}

function selectNode(id, move) {
  const row = rowOf.get(id);
  if (row === undefined) {
    graph.showFeature(id, move);
    showDetails(element("h3", {}, id), element("p", {}, "This page does not list the feature; see annotations.tsv."));
    return;
  }
  if (!featureTable.rows.includes(row)) clearFilters();
  selectFeature(row, move);
}

function selectEdge(edge) {
  const ends = [edge.source, edge.target].map((id) => [
    `${id} ${names[rowOf.get(id)] ?? ""}`,
    () => selectNode(id, true),
  ]);
  graph.showEdge(edge.id);
  showDetails(...edgeDetails(edge, data.network.groups, ends));
}

const pathwayName = (number) => pathways.name[number] || pathways.pathway_id[number];

function clearFilters(ids = null) {
  chosenFeatures = ids;
  byId("search").value = "";
  byId("confidence").selectedIndex = 0;
  byId("changed").checked = false;
  byId("pathway-filter").hidden = ids === null;
  pathwayTable?.select(null);
  filterFeatures();
}

// A row of the pathways, or of the changed sets.
function showSet(sets, number, claim) {
  const name = sets.name[number] || sets.pathway_id[number];
  clearFilters(idsOf(sets.features[number]));
  byId("pathway-filter").textContent = `${name} ✕`;
  showInNetwork = () => graph?.showPathway(sets.compounds[number].split(";"));
  showInNetwork();
  showDetails(
    element("h3", {}, name),
    element("p", { className: "faint" }, `${sets.pathway_id[number]} · probability of ${claim} `, meter(sets.probability[number])),
    part("Compounds in favour", element("p", {}, sets.compound_names[number].replaceAll(";", "; ") || "None")),
  );
  byId("explore").scrollIntoView();
}

function selectPathway(number) {
  showSet(pathways, number, "being active");
  pathwayTable.select(number);
}

function makePathwayTable() {
  const share = (some, all) => (row) => (all[row] ? `${some[row]} of ${all[row]}` : "");
  const changes = pathways.changed && [
    {
      title: "Differing", help: "Likely compounds that differ between groups, of those tested", width: 86,
      className: "number", values: pathways.changed, largestFirst: true, show: share(pathways.changed, pathways.tested),
    },
    {
      title: "q (differing)", help: "Fisher's exact test of that share, as a false discovery rate", width: 104,
      className: "number", values: pathways.change_p_value, show: (row) => rate(pathways.change_q_value[row]),
    },
  ];
  const table = new Table(byId("pathway-table"), {
    noun: "pathways",
    pageSize: 10,
    onSelect: selectPathway,
    columns: [
      { title: "Pathway", values: numbered(pathways.name).map(pathwayName) },
      { title: "Identifier", values: pathways.pathway_id, width: 130, className: "faint" },
      {
        title: "Active", help: "Probability that the pathway is active", values: pathways.probability, width: 100,
        largestFirst: true, show: (row) => meter(pathways.probability[row]),
      },
      {
        title: "Seen", help: "Compounds seen, of those that could be measured", width: 86, className: "number",
        values: pathways.observed, largestFirst: true, show: share(pathways.observed, pathways.measurable),
      },
      ...(changes ?? []),
      { title: "Compounds", values: pathways.compound_names.map((text) => text.replaceAll(";", "; ")) },
    ],
  });
  const filter = () => {
    const query = byId("pathway-search").value.trim().toLowerCase();
    const texts = [pathways.name, pathways.pathway_id, pathways.compound_names];
    table.show(numbered(pathways.name).filter((row) => texts.some((text) => text[row].toLowerCase().includes(query))));
  };
  byId("pathway-search").oninput = filter;
  byId("pathways").hidden = byId("pathways-link").hidden = false;
  filter();
  return table;
}

function downloadFeatures() {
  const columns = Object.entries({ ...features, confidence: features.confidence.map((level) => data.classes[level]) });
  const means = data.groups.map(([name, values]) => [`mean_log2_${name}`, values]);
  saveCsv([...columns, ...means], featureTable.rows, "annotations.csv");
}

function deselect() {
  showInNetwork = null;
  featureTable.select(null);
  graph?.mark();
  const hint = `Click a row${graph ? ", or a node or an edge of the network," : ""} to see the evidence behind it.`;
  showDetails(element("p", { className: "hint" }, hint));
}

function showFeature(id) {
  if (!rowOf.has(id)) return;
  if (!featureTable.rows.includes(rowOf.get(id))) clearFilters();
  selectFeature(rowOf.get(id), true);
  byId("explore").scrollIntoView();
}

const pathwayTable = pathways?.name.length ? makePathwayTable() : null;
byId("no-script").hidden = true;
byId("explore").hidden = false;
byId("changed-choice").hidden = !data.comparison;
for (const id of ["search", "confidence", "changed"]) byId(id).oninput = filterFeatures;
byId("download").onclick = downloadFeatures;
byId("fit").onclick = byId("pathway-filter").onclick = () => {
  if (chosenFeatures !== null) clearFilters();
  deselect();
  graph?.showWhole();
};
for (const button of document.querySelectorAll("[data-change]")) {
  button.onclick = () => showSet(data.changes, Number(button.dataset.change), "having changed");
}
if (data.metabolites.name.length) showMetabolites(data, showFeature);
filterFeatures();
if (data.network) {
  byId("explore").classList.add("with-network");
  byId("network-pane").hidden = false;
  const watcher = new IntersectionObserver((seen) => seen.some((entry) => entry.isIntersecting) && drawNetwork());
  const drawNetwork = () => {
    watcher.disconnect();
    graph ??= new Graph(data.network, { onNode: (id) => selectNode(id, false), onEdge: selectEdge, onClear: deselect });
    showInNetwork?.();
  };
  if (data.network.nodes.length > MOST_NODES_AT_ONCE) watcher.observe(byId("network-pane"));
  else drawNetwork();
}
explainFeature(everyRow[0], false);
