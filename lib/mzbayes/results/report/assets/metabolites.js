// The table of metabolites, and the view of one.

const CONFIDENCE = ["confident", "likely", "formula only", "doubtful"];
const MOST_IONS = 8;
const minutes = (seconds) => (missing(seconds) ? "" : fixed(seconds / 60, 2));

// As among the changed pathways, a question mark shows a name that is more likely wrong than right.
const markedName = ({ name, confidence }, number) => name[number] + (CONFIDENCE.indexOf(confidence[number]) > 1 ? "?" : "");

function isomerCards(data, number) {
  const isomers = data.isomers[number];
  if (!isomers.some(([, , drawing]) => data.drawings[drawing])) return null;
  const cards = isomers.map(([name, probability, drawing]) =>
    element("div", { className: "isomer" },
      structureDrawing(data.drawings[drawing], name), element("b", {}, name), meter(probability)));
  return element("div", { className: `isomers ${cards.length > 2 ? "" : "few"}` }, cards);
}

function ionTable(features, ids, showFeature) {
  const listed = ids.filter((id) => rowOf.has(id)).slice(0, MOST_IONS);
  const lines = listed.map((id) => {
    const row = rowOf.get(id);
    const ppm = signed(features.ppm_error[row], 1);
    return gridLine(link(id, () => showFeature(id)), ionOf(features, row), fixed(features.mz[row], 4), ppm);
  });
  const more = ids.length - listed.length;
  const note = more > 0 && element("p", { className: "hint" }, `${count(more)} more are in metabolites.tsv.`);
  return part("Ions", grid(["Feature", "Ion", "m/z", "ppm"], lines), note);
}

function metaboliteView(data, number, showFeature) {
  const { features, metabolites } = data;
  const row = rowOf.get(metabolites.feature_id[number]);
  const ids = [metabolites.feature_id[number], ...idsOf(metabolites.other_features[number])];
  const probability = metabolites.structure_probability[number];
  const facts = [
    features.formula[row],
    !missing(features.rt[row]) && `${minutes(features.rt[row])} min`,
    metabolites.confidence[number],
    !missing(probability) && `structure ${chance(probability)}`,
    `MSI level ${features.msi_level[row]}`,
    features.kegg[row] && `KEGG ${features.kegg[row]}`,
    metabolites.hmdb[number],
  ];
  const logs = data.intensities?.logs[number];
  const plot = logs && intensityPlot(data.intensities, logs);
  const caption = element("p", { className: "hint" }, "Not normalised. The bar is the median of those detected.");
  const advice = features.to_separate?.[row];
  const fragmented = ids.map((id) => rowOf.get(id)).find((other) => data.spectra[other]);
  const numbers = [
    `Formula ${chance(features.formula_probability[row])}`,
    !missing(probability) && `structure ${chance(probability)} · q-value ${rate(metabolites.q_value[number])}`,
  ];
  return element(
    "div", {},
    element("h3", {}, doubt(row), markedName(metabolites, number)),
    element("p", { className: "faint" }, facts.filter(Boolean).join(" · ")),
    element("p", { className: "gist" }, metabolites.summary[number], advice ? ` ${advice}` : ""),
    element("details", {},
      element("summary", {}, "The numbers"),
      element("p", {}, numbers.filter(Boolean).join(" · ")),
      element("p", {}, features.evidence[row]),
      candidateTable(data, row),
      data.comparison && groupSummary(data, row)),
    isomerCards(data, number),
    element("div", { className: "beside" },
      element("div", {}, ionTable(features, ids, showFeature)),
      plot && element("div", {}, part("Intensity in each sample", plot, caption))),
    fragmented !== undefined && spectrumPart(data, fragmented, "metabolite-spectrum"),
    fragmented !== undefined && fragmented !== row &&
      element("p", { className: "hint" }, `The spectrum is that of ${features.feature_id[fragmented]}.`),
  );
}

function showMetabolites(data, showFeature) {
  const { features, metabolites } = data;
  const rows = metabolites.feature_id.map((id) => rowOf.get(id));
  const own = (column) => rows.map((row) => features[column][row]);
  const [times, changed] = [own("rt"), data.comparison ? own("changed") : []];
  const mark = (number) => `class${CONFIDENCE.indexOf(metabolites.confidence[number])}`;
  const select = (number) => {
    table.select(number);
    byId("metabolite").replaceChildren(metaboliteView(data, number, showFeature));
  };
  const table = new Table(byId("metabolite-table"), {
    noun: "metabolites",
    pageSize: 21,
    onSelect: select,
    view: byId("metabolite"),
    columns: [
      { title: "Metabolite", values: metabolites.name, show: (number) => [doubt(rows[number]), markedName(metabolites, number)] },
      { title: "min", help: "Retention time in minutes", values: times, width: 52, className: "number", show: (number) => minutes(times[number]) },
      {
        title: "Probability", help: "That it is this structure", width: 96, values: metabolites.structure_probability,
        largestFirst: true, show: (number) => meter(metabolites.structure_probability[number], mark(number)),
      },
      { title: "Level", help: "MSI level of identification", values: own("msi_level"), width: 52, className: "number" },
      ...(data.comparison ? changeColumns(rows) : []),
    ],
  });
  // Those that changed come first, each part in order of probability.
  const ordered = numbered(rows).sort((a, b) => (changed[b] ?? 0) - (changed[a] ?? 0));
  const columns = [metabolites.name, metabolites.hmdb, metabolites.chebi, ...["feature_id", "formula", "compound_id", "kegg"].map(own)];
  const texts = numbered(rows).map((number) => withAnions(columns.map((column) => column[number]).join("\n").toLowerCase()));
  const [search, differing] = [byId("metabolite-search"), byId("metabolite-changed")];
  const filter = () => {
    const query = search.value.trim().toLowerCase();
    const found = ordered.filter((number) => texts[number].includes(query) && (!differing.checked || changed[number]));
    const exact = (number) => bareName(metabolites.name[number]) === bareName(query);
    table.show(found.sort((a, b) => exact(b) - exact(a)));
    if (table.rows.length) select(table.rows[0]);
  };
  search.oninput = differing.oninput = filter;
  for (const button of document.querySelectorAll("[data-metabolite]")) {
    const number = metabolites.feature_id.indexOf(button.dataset.metabolite);
    button.disabled = number < 0;
    button.onclick = () => {
      [search.value, differing.checked] = ["", false];
      filter();
      byId("metabolites").scrollIntoView();
      table.open(number);
    };
  }
  byId("metabolite-changed-choice").hidden = !data.comparison;
  byId("metabolites").hidden = false;
  filter();
}
