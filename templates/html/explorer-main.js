// The controls and the drawing.

const byId = id => document.getElementById(id);
const FACE = "system-ui, DejaVu Sans, sans-serif", PICKED = "#0072b2", MATCHES_SHOWN = 10, MOST_LABELS = 150;
const view = {...data.start}, nodes = new vis.DataSet(), edges = new vis.DataSet();
let picked = {}, labels = [], drawnLines = new Set(), isRedrawDue = false;

const network = new vis.Network(byId("graph"), {nodes, edges}, {
  physics: false,
  layout: {improvedLayout: false},
  interaction: {hover: true, selectConnectedEdges: true, hoverConnectedEdges: false},
  nodes: {shape: "box", margin: {top: 6, bottom: 5, left: 8, right: 8}, labelHighlightBold: false, borderWidthSelected: 3,
    font: {size: 16, face: FACE, color: "#1c2530"}, scaling: {label: {drawThreshold: 2}}},
  edges: {arrowStrikethrough: false, labelHighlightBold: false, selectionWidth: 0.6, hoverWidth: 0.6},
});

const ruler = Object.assign(document.createElement("canvas").getContext("2d"), {font: `16px ${FACE}`});
const widthOf = one => ruler.measureText(species[one].label).width + 16;
const shade = level => `rgb(${[[168, 41], [179, 59], [191, 82]].map(([weak, strong]) => Math.round(weak + (strong - weak) * level))})`;
const thickness = level => 1 + 4 * level;

function partnersOf(arrow) {
  const main = arrow.parts.reduce((best, part) => part[1] > best[1] ? part : best);
  const partakers = reactions[main[0]].partakers, own = partakers.indexOf(arrow.source);
  return partakers.filter((_, i) => i !== own).map(one => species[one]?.label ?? one).join(" + ");
}

function redraw(keepPlaces) {
  const {arrows, shown, named, notes} = select(view);
  const earlier = new Map(Object.entries(network.getPositions()).map(([id, place]) => [+id, place]));
  const stays = keepPlaces && shown.every(one => earlier.has(one)) && shown.length > 0.7 * earlier.size &&
    arrows.every(arrow => drawnLines.has(lineOf(arrow)));
  const aspect = byId("graph").clientWidth / byId("graph").clientHeight || 1.4;
  const places = stays ? earlier : layout(shown, arrows, widthOf, keepPlaces ? earlier : new Map(), aspect);
  if (!stays) drawnLines = new Set(arrows.map(lineOf));

  const weights = arrows.map(arrow => arrow.weight), strongest = largest(weights), weakest = Math.min(...weights);
  const levelOf = weight => hasFlows ? 1 + Math.log10(weight / strongest) / Math.max(Math.log10(strongest / weakest), 1) :
    Math.log10(weight) / Math.max(Math.log10(strongest), 1.3);
  const present = new Set(arrows.map(arrow => keyOf(arrow.source, arrow.target)));
  edges.clear();
  nodes.clear();
  nodes.add(shown.map(id => {
    const [background, border] = data.colours[species[id].kind], active = {background, border: PICKED};
    const color = {background, border, highlight: active, hover: active};
    return {id, label: species[id].label, ...places.get(id), color, borderWidth: named.includes(id) ? 3 : 1.2};
  }));
  edges.add(arrows.reverse().map(arrow => {
    const level = levelOf(arrow.weight), isPaired = present.has(keyOf(arrow.target, arrow.source));
    return {
      id: keyOf(arrow.source, arrow.target), from: arrow.source, to: arrow.target, width: thickness(level),
      color: {color: shade(hasFlows ? level : 0.3 + 0.7 * level), highlight: PICKED, hover: PICKED},
      arrows: {to: {enabled: true, scaleFactor: 0.55}},
      smooth: isPaired && {type: "curvedCW", roundness: hasFlows ? 0.2 : 0.1},
    };
  }));
  labels = arrows.reverse().map(arrow => {
    const isNamed = hasFlows || (arrow.parts.length === 1 && !present.has(keyOf(arrow.target, arrow.source)));
    const text = isNamed && arrows.length <= MOST_LABELS ? partnersOf(arrow) : "";
    const line = network.body.edges[keyOf(arrow.source, arrow.target)].edgeType;
    return {text, width: ruler.measureText(text).width * LABEL_HEIGHT / 16, at: share => line.getPoint(share)};
  });
  arrangeLabels();
  if (!stays) fit();
  describe(shown, arrows.length ? [weakest, strongest] : [], levelOf, notes);
  inspect(picked, false);
}

function arrangeLabels() {
  const places = Object.entries(network.getPositions());
  placeLabels(labels, places.map(([id, place]) => ({...place, width: widthOf(id), height: NODE_HEIGHT})));
}

const fit = () => network.fit({maxZoomLevel: 1.25, animation: false});

function describe(shown, extremes, levelOf, notes) {
  const label = one => species[one].label, frame = data.frames[view.frame];
  byId("title").textContent = [
    hasFlows ? (view.gross ? "Gross flows" : view.around === null ? "Net flows" : "Flows") : "Reactions", view.element && `of ${view.element}`,
    view.around !== null && `around ${label(view.around)}`, view.paths && `from ${view.paths.ends.map(label).join(" to ")}`,
    `in ${data.name}`,
  ].filter(Boolean).join(" ");
  byId("state").textContent = hasFlows ? frame.caption : "";
  byId("notes").textContent = [
    extremes.length ? labels.some(one => one.text) && "An arrow's label is the partner in its main reaction." : "There are no arrows.",
    ...(notes.length ? notes : ["Nothing is hidden."]),
  ].filter(Boolean).join(" ");
  const key = Object.entries(data.colours).filter(([kind]) => shown.some(one => species[one].kind === kind))
    .flatMap(([kind, [fill, outline]]) => [html("i", {style: `background: ${fill}; border-color: ${outline}`}), html("span", {}, kind)]);
  const unit = hasFlows ? `${view.element ? `${view.element} atoms` : "events"} ${FLUX_UNIT}` : "reactions";
  for (const weight of new Set(extremes)) {
    key.push(html("b", {style: `height: ${thickness(levelOf(weight))}px; background: ${shade(levelOf(weight))}`}));
    key.push(html("span", {}, `${hasFlows ? powerOfTen(weight) : weight} ${weight === extremes[1] ? unit : ""}`));
  }
  byId("key").replaceChildren(...key);
  byId("threshold-value").textContent = view.threshold ? `${powerOfTen(view.threshold)} of the strongest` : "none";
  byId("time-value").textContent = frame.label;
  byId("element").value = view.element;
  byId("unfocus").hidden = view.around === null && !view.paths;
  byId("unhide").hidden = view.hide.every(one => data.start.hide.includes(one));
  byId("steps").hidden = view.around === null;
}

function inspect(what, scroll = true) {
  picked = what;
  const edge = what.arrow && keyOf(...what.arrow);
  network.unselectAll();
  if (what.species !== undefined && nodes.get(what.species)) network.selectNodes([what.species], what.species !== view.around);
  if (what.arrow && edges.get(edge)) network.selectEdges([edge]);
  fillPanel(picked, view);
  if (scroll) byId("panel").scrollTop = 0;
}

function change(settings) {
  Object.assign(view, settings);
  redraw(false);
}

// A slider sends many events, and one redraw for each frame of the screen is enough.
function slide(settings) {
  Object.assign(view, settings);
  if (isRedrawDue) return;
  isRedrawDue = true;
  requestAnimationFrame(() => {
    isRedrawDue = false;
    redraw(true);
  });
}

function centreOn(one) {
  picked = {species: one};
  change({around: one, paths: null, element: species[one].elements.includes(view.element) ? view.element : ""});
}

function toggleHidden(one) {
  const hide = view.hide.includes(one) ? view.hide.filter(other => other !== one) : [...view.hide, one];
  change({hide, around: view.around === one ? null : view.around});
}

// Words must be whole species; those before an arrow must be reactants, and those after it products.
function matchingReactions(query) {
  const words = text => (text ?? "").split(/\s+/).filter(word => word && word !== "+");
  const [before, after] = query.split(/->|→/);
  const found = [...reactions.keys()].filter(index => {
    const [left, right] = (reactions[index].sides ??= reactions[index].text.split("->").map(words));
    return words(before).every(word => left.includes(word) || (after === undefined && right.includes(word))) &&
      words(after).every(word => right.includes(word));
  });
  return hasFlows ? found.sort((a, b) => fluxOf(b, view.frame) - fluxOf(a, view.frame)) : found;
}

function find() {
  const query = byId("search").value.trim(), folded = query.toLowerCase(), matches = byId("matches");
  if ((matches.hidden = !query)) return;
  const rank = ({name}) => (name === query ? 0 : 1e3) + (name.toLowerCase().startsWith(folded) ? 0 : 1e2) + name.length;
  const choose = action => () => {
    matches.hidden = true;
    action();
  };
  const found = [...species.keys()].filter(one => species[one].name.toLowerCase().includes(folded) || species[one].label === query)
    .sort((a, b) => rank(species[a]) - rank(species[b]));
  const equations = matchingReactions(query);
  const rows = [
    ...found.slice(0, MATCHES_SHOWN / 2).map(one => row(species[one].label, "species", choose(() => centreOn(one)))),
    ...equations.slice(0, MATCHES_SHOWN).map(reaction => row(reactions[reaction].label, "reaction", choose(() => inspect({reaction})))),
  ];
  matches.replaceChildren(...rows, html("p", {}, `${counted(found.length, "species")} and ${counted(equations.length, "reaction")} match.`));
}

function fillSelect(id, values, chosen) {
  for (const value of [...new Set([...values, chosen])].sort((a, b) => a - b)) byId(id).add(new Option(value, value, false, value === chosen));
}

for (const element of data.elements) byId("element").add(new Option(element, element));
fillSelect("most", [10, 20, 30, 50, 80, 120], view.most);
fillSelect("depth", [1, 2, 3, 4, 6], view.depth);
if (!hasFlows) byId("threshold").min = -3.25;
byId("threshold").value = view.threshold ? Math.log10(view.threshold) : byId("threshold").min;
Object.assign(byId("time"), {max: data.frames.length - 1}).value = view.frame;
byId("gross").selectedIndex = +view.gross;
byId("clock").hidden = data.frames.length < 2;
byId("netting").hidden = !hasFlows;

byId("threshold").oninput = ({target}) => slide({threshold: target.value === target.min ? 0 : 10 ** target.value});
byId("time").oninput = ({target}) => slide({frame: +target.value});
byId("most").onchange = ({target}) => change({most: +target.value});
byId("depth").onchange = ({target}) => change({depth: +target.value});
byId("gross").onchange = ({target}) => change({gross: target.value === "gross"});
byId("element").onchange = ({target: {value: element}}) => {
  const holdsIt = view.around !== null && (!element || species[view.around].elements.includes(element));
  change({element, paths: null, around: holdsIt ? view.around : null});
};
byId("unhide").onclick = () => change({hide: data.start.hide});
byId("unfocus").onclick = () => change({around: null, paths: null});
byId("search").oninput = byId("search").onfocus = find;
byId("finder").onkeydown = event => {
  const rows = [...byId("matches").querySelectorAll(".row")], step = {ArrowDown: 1, ArrowUp: -1}[event.key];
  if (event.key === "Enter" && event.target === byId("search")) rows[0]?.click();
  if (event.key === "Escape") byId("matches").hidden = true;
  if (!step) return;
  event.preventDefault();
  (rows[rows.indexOf(event.target) + step] ?? byId("search")).focus();
};
document.addEventListener("pointerdown", ({target}) => byId("finder").contains(target) || (byId("matches").hidden = true), true);
network.on("click", ({pointer}) => {
  const one = network.getNodeAt(pointer.DOM), id = network.getEdgeAt(pointer.DOM) ?? network.getSelectedEdges()[0];
  const edge = id === undefined ? null : edges.get(id);
  inspect(one !== undefined ? {species: one} : edge ? {arrow: [edge.from, edge.to]} : {});
});
network.on("doubleClick", ({nodes: [one]}) => one === undefined ? fit() : centreOn(one));
network.on("resize", fit);
network.on("afterDrawing", context => drawLabels(context, labels, `${LABEL_HEIGHT}px ${FACE}`));
network.on("dragEnd", () => {
  arrangeLabels();
  network.redraw();
});

if (view.around !== null) picked = {species: view.around};
redraw(false);
