// The interactive network.

const CLOSEST_FIT = 1.15;
const MANY_ELEMENTS = 2500;
const PAGE_STYLE = [
  {
    selector: "node",
    style: {
      "min-zoomed-font-size": 5,
      "text-background-color": "#fff",
      "text-background-opacity": 0.7,
      "text-background-shape": "roundrectangle",
    },
  },
  { selector: ".absent", style: { display: "none" } },
  { selector: ".faded", style: { opacity: 0.22 } },
  { selector: ".chosen", style: { "underlay-color": "#E8B04A", "underlay-opacity": 0.55, "underlay-padding": 7 } },
  { selector: "node.chosen", style: { "underlay-shape": "ellipse", "font-weight": "bold" } },
];

const isDerived = (node) => ["adduct", "isotope"].includes(node.data("role"));

class Graph {
  constructor(network, { onNode, onEdge, onClear }) {
    const large = network.nodes.length + network.edges.length > MANY_ELEMENTS;
    this.cy = cytoscape({
      container: byId("network"),
      elements: {
        nodes: network.nodes.map((data) => ({ data, position: { x: data.x, y: data.y } })),
        edges: network.edges.map((data) => ({ data })),
      },
      style: [...network.style, ...PAGE_STYLE],
      layout: { name: "preset", fit: false },
      minZoom: 0.02,
      maxZoom: 4,
      autounselectify: true,
      textureOnViewport: large,
    });
    this.cy.on("tap", ({ target }) => {
      if (target === this.cy) onClear();
      else if (target.isNode()) onNode(target.id());
      else onEdge(target.data());
    });

    const has = (test) => network.edges.some(test);
    this.views = [
      ["All edges", () => true],
      ["Reactions", (edge) => edge.interaction === "reaction"],
      ["Correlated reactions", (edge) => edge.interaction === "reaction" && "correlation" in edge],
      ["Correlations", (edge) => "correlation" in edge],
      ...network.groups.map((name, n) => [`Correlated in ${name}`, (edge) => edge[`significant_${n}`] === 1]),
      ["Differing between groups", (edge) => edge.differs === 1],
    ].filter(([, test], number) => number === 0 || has(test));
    byId("edges").append(...this.views.map(([title]) => element("option", {}, title)));
    for (const id of ["edges", "families", "least"]) byId(id).oninput = () => this.filter();
    byId("picture").onclick = () => save(this.cy.png({ output: "blob", bg: "#fff", scale: 3 }), "network.png");
    byId("legend").append(...legend(network));
    this.filter();
    this.fit(this.cy.elements());
  }

  filter() {
    const [, wanted] = this.views[byId("edges").selectedIndex];
    const least = Number(byId("least").value);
    const families = byId("families").checked;
    this.cy.batch(() => {
      this.cy.nodes().forEach((node) => {
        const hidden = isDerived(node) && !families && !node.hasClass("near");
        node.toggleClass("absent", hidden || (node.data("probability") ?? 0) < least);
      });
      this.cy.edges().forEach((edge) => {
        const ofIons = ["adduct", "isotope"].includes(edge.data("interaction"));
        edge.toggleClass("absent", !ofIons && !wanted(edge.data()));
      });
    });
  }

  fit(elements) {
    const box = elements.not(".absent").nodes().boundingBox({ includeLabels: false });
    if (!box.w) return;
    const zoom = Math.min(CLOSEST_FIT, this.cy.width() / (box.w + 180), this.cy.height() / (box.h + 100));
    const x = (this.cy.width() - zoom * (box.x1 + box.x2)) / 2;
    const y = (this.cy.height() - zoom * (box.y1 + box.y2)) / 2;
    this.cy.viewport({ zoom, pan: { x, y } });
  }

  nodes(ids) {
    return this.cy.collection(ids.map((id) => this.cy.getElementById(id)).filter((node) => node.length));
  }

  // Brings `near` forward and fades the rest; with nothing, restores the plain view.
  emphasise(near = this.cy.collection(), chosen = this.cy.collection()) {
    this.cy.batch(() => {
      this.cy.elements(".faded, .chosen, .near").removeClass("faded chosen near");
      if (near.length) this.cy.elements().not(near).addClass("faded");
      near.addClass("near");
      chosen.addClass("chosen");
    });
    this.filter();
  }

  // Says whether the feature is in the network.
  showFeature(id, move) {
    const node = this.nodes([id]);
    const near = node.union(this.nodes(node.map((found) => found.data("family")))).closedNeighborhood();
    this.emphasise(near, node);
    if (move) this.fit(near);
    return node.length > 0;
  }

  showEdge(id) {
    const edge = this.cy.getElementById(id);
    this.emphasise(edge.union(edge.connectedNodes()), edge);
  }

  showPathway(ids) {
    const nodes = this.nodes(ids).filter((node) => !isDerived(node));
    this.emphasise(nodes.union(nodes.edgesWith(nodes)));
    this.fit(nodes);
  }
}

function legend({ scale, kinds, compared }) {
  const swatch = (background, className = "") => {
    const mark = element("i", { className });
    mark.style.background = background;
    return mark;
  };
  const gradient = swatch(`linear-gradient(90deg, ${scale.map(([, color]) => color).join()})`, "scale");
  const [low, high] = [scale[0][0], scale.at(-1)[0]].map((value) => fixed(value, 0));
  return [
    element("span", {}, compared ? "log₂ fold change " : "Probability ", low, gradient, high),
    element("span", {}, compared ? "Size: probability. Bold outline: differs." : "Size: probability."),
    element("span", {}, "◇ adduct  △ isotope  □ unknown"),
    ...kinds.map(([kind, color]) => element("span", {}, swatch(color), kind)),
  ];
}
