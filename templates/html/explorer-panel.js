// The side panel. Text only ever enters the page as text nodes, never as markup.

const ROWS_SHOWN = 8, FLUX_UNIT = "cm⁻³ s⁻¹", YEAR = 3.15576e7;

function html(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const aside = text => html("p", {className: "aside"}, text);
const heading = (text, remark) => html("h3", {}, text, remark && html("span", {}, remark));
const percent = share => share < 1e-3 ? "< 0.1%" : `${(100 * share).toFixed(share < 0.0995 ? 1 : 0)}%`;

function row(label, value, onclick, share) {
  const bar = share && html("i");
  if (bar) bar.style.width = `${100 * share}%`;
  return html("button", {className: "row", onclick}, html("span", {}, label), html("span", {}, value), bar);
}

// `terms` are pairs of a reaction and what it contributes.
function reactionList(title, terms, className = "") {
  terms = hasFlows ? terms.filter(term => term[1] > 0).sort((a, b) => b[1] - a[1]) : terms;
  const total = terms.reduce((sum, term) => sum + term[1], 0);
  const remark = !terms.length ? "nothing" : hasFlows ? `${powerOfTen(total, 3)} ${FLUX_UNIT}` : counted(terms.length, "reaction");
  const list = html("div", {className}, heading(title, remark));
  const extend = (from, to) => {
    for (const [reaction, part] of terms.slice(from, to)) {
      list.append(row(reactions[reaction].label, hasFlows && percent(part / total), () => inspect({reaction}), hasFlows && part / total));
    }
    if (to >= terms.length) return;
    const rest = terms.slice(to).reduce((sum, term) => sum + term[1], 0);
    const more = row(`… ${(terms.length - to).toLocaleString("en")} more`, hasFlows && percent(rest / total), () => {
      more.remove();
      extend(to, to + 100);
    });
    list.append(more);
  };
  extend(0, ROWS_SHOWN);
  return list;
}

// A curve with both axes logarithmic. Every argument is a decimal logarithm; a y of null is a gap.
function chart({xs, ys, now, valid, xLabel, height = 190}) {
  const known = ys.filter(y => y !== null), inRange = ys.filter((y, i) => y !== null && valid && xs[i] >= valid[0] && xs[i] <= valid[1]);
  const peak = Math.min(Math.max(...known), inRange.length ? Math.max(...inRange) + 3 : Infinity);
  const yHigh = Math.ceil(peak + 0.05), yLow = Math.max(Math.floor(Math.min(...known) - 0.05), yHigh - 12);
  const left = 42, right = 334, top = 8, bottom = height - 34, xLow = xs[0], xHigh = xs.at(-1);
  const x = value => left + (right - left) * (Math.max(xLow, Math.min(xHigh, value)) - xLow) / (xHigh - xLow);
  const y = value => bottom - (bottom - top) * (value - yLow) / (yHigh - yLow);
  const ticks = (low, high, most) => {
    const every = Math.ceil((high - low) / most), found = [];
    for (let tick = Math.ceil(low / every - 1e-9) * every; tick <= high + 1e-9; tick += every) found.push(tick + 0);
    return found;
  };
  const figure = svg("svg", {viewBox: `0 0 344 ${height}`, role: "img"});
  if (valid) figure.append(svg("rect", {class: "valid", x: x(valid[0]), y: top, width: x(valid[1]) - x(valid[0]), height: bottom - top}));
  for (const tick of ticks(xLow, xHigh, 6)) {
    figure.append(svg("line", {class: "grid", x1: x(tick), x2: x(tick), y1: top, y2: bottom}));
    figure.append(svg("text", {x: x(tick), y: bottom + 15, "text-anchor": "middle"}, tenTo(tick)));
  }
  for (const tick of ticks(yLow, yHigh, 4)) {
    figure.append(svg("line", {class: "grid", x1: left, x2: right, y1: y(tick), y2: y(tick)}));
    figure.append(svg("text", {x: left - 5, y: y(tick) + 4, "text-anchor": "end"}, tenTo(tick)));
  }
  const path = ys.map((value, i) => value === null ? "" : `${i && ys[i - 1] !== null ? "L" : "M"}${x(xs[i])},${y(value)}h0`).join("");
  const box = {x: left, y: top, width: right - left, height: bottom - top};
  figure.append(svg("svg", {...box, viewBox: Object.values(box).join(" ")}, svg("path", {class: "curve", d: path})));
  figure.append(svg("rect", {class: "frame", ...box}), svg("text", {x: (left + right) / 2, y: height - 3, "text-anchor": "middle"}, xLabel));
  if (now >= xLow && now <= xHigh) figure.append(svg("line", {class: "now", x1: x(now), x2: x(now), y1: top, y2: bottom}));
  return figure;
}

function speciesPanel(one, frame, isHidden) {
  const terms = reactions.flatMap(({change}, reaction) => change.filter(item => item[0] === one)
    .map(item => [reaction, item[1] * (hasFlows ? fluxOf(reaction, frame) : 1)]));
  const formed = terms.filter(term => term[1] > 0), destroyed = terms.filter(term => term[1] < 0).map(([r, part]) => [r, -part]);
  const parts = [html("h2", {}, species[one].label)];
  if (hasFlows) {
    const loss = destroyed.reduce((sum, term) => sum + term[1], 0), density = abundanceOf(one, frame) * data.frames[frame].nH;
    const life = loss > 0 ? `; lifetime ${powerOfTen(density / loss / YEAR)} yr` : "";
    parts.push(html("p", {}, `${powerOfTen(abundanceOf(one, frame), 3)} per H nucleus${life}`));
  }
  parts.push(html("button", {id: "centre", onclick: () => centreOn(one)}, "Centre the graph on it"));
  parts.push(html("button", {id: "hide", onclick: () => toggleHidden(one)}, isHidden ? "Show it" : "Hide it"));
  const frames = [...data.frames.keys()].filter(i => data.frames[i].time > 0), logTime = i => Math.log10(data.frames[i].time / YEAR);
  const ys = frames.map(i => abundanceOf(one, i) > 0 ? Math.log10(abundanceOf(one, i)) : null);
  if (frames.length > 2 && ys.some(y => y !== null)) {
    parts.push(heading("Abundance", "per H nucleus"), chart({xs: frames.map(logTime), ys, now: logTime(frame), xLabel: "t [yr]", height: 120}));
  }
  return [...parts, reactionList("Formed by", formed, "forms"), reactionList("Destroyed by", destroyed, "destroys")];
}

function reactionPanel(index, frame) {
  const {label, law, valid: [low, high], source, curve, partakers, change} = reactions[index], T = data.frames[frame].T;
  const order = partakers.filter(Number.isInteger).length;
  const unit = [FLUX_UNIT, "s⁻¹", "cm³ s⁻¹", "cm⁶ s⁻¹", "cm⁹ s⁻¹"][order];
  const parts = [html("h2", {}, label), hasFlows && html("p", {}, `Flux ${powerOfTen(fluxOf(index, frame), 3)} ${FLUX_UNIT}`)];
  parts.push(heading("Rate law"), html("code", {id: "law"}, law.replaceAll(" K; ", " K\n")));
  parts.push(heading("Rate coefficient", unit));
  const hasRange = low !== null || high !== null;
  if (curve) {
    const ys = data.shapes[curve[1]].map(below => below === null ? null : curve[0] - below / 100);
    const valid = hasRange && [Math.log10(low ?? 1e-9), Math.log10(high ?? 1e12)];
    parts.push(chart({xs: data.temperatures.map(Math.log10), ys, valid, now: hasFlows ? Math.log10(T) : NaN, xLabel: "T [K]"}));
  } else {
    parts.push(html("p", {}, "Zero at every temperature, under these conditions."));
  }
  const range = !hasRange ? "No valid range is stated." :
    `Valid ${low === null ? "up" : `from ${low} K`} ${high === null ? "upwards" : `to ${high} K`}${curve ? " (shaded)" : ""}.`;
  const held = data.frames.length > 1 ? `those at t = ${data.frames[data.start.frame].label}` :
    hasFlows ? "those of this state" : "the network's defaults, with no light";
  parts.push(aside(`${range} Conditions other than T are ${held}.`));
  if (hasFlows && (T < (low ?? 0) || T > (high ?? Infinity))) {
    parts.push(html("p", {className: "warning"}, `T = ${powerOfTen(T, 3)} K lies outside the valid range.`));
  }
  parts.push(heading("Source"), html("code", {id: "source"}, source), heading("Each event changes"));
  return [...parts, ...change.map(([one, count]) => row(species[one].label, count > 0 ? `+${count}` : `−${-count}`, () => inspect({species: one})))];
}

function arrowPanel([source, target], view) {
  const gross = allArrows({...view, gross: true}, []);
  const [forward, backward] = [[source, target], [target, source]]
    .map(([from, to]) => gross.find(arrow => arrow.source === from && arrow.target === to)?.parts ?? []);
  const names = [source, target].map(one => species[one].label);
  const lists = [reactionList(names.join(" → "), forward), backward.length && reactionList(names.reverse().join(" → "), backward, "destroys")];
  const main = forward.reduce((best, part) => !best || part[1] > best[1] ? part : best, null);
  if (forward.length === 1 && !backward.length) return reactionPanel(main[0], view.frame);
  const detail = main ? reactionPanel(main[0], view.frame) : [];
  if (main) detail[0].style.marginTop = "18px";
  return [aside("The reactions behind this arrow"), ...lists, ...detail];
}

function overviewPanel(frame) {
  const terms = reactions.map((_, reaction) => [reaction, hasFlows ? fluxOf(reaction, frame) : 1]);
  return [
    html("h2", {}, data.name),
    html("p", {}, `${counted(species.length, "species")}, ${counted(reactions.length, "reaction")}`),
    aside("Click a species to see what forms and destroys it, and double-click to centre the graph on it. " +
      "Click an arrow or a reaction to see its rate law. Drag to move, and scroll to zoom."),
    reactionList(hasFlows ? "Fastest reactions" : "Reactions", terms),
  ];
}

function fillPanel(picked, view) {
  const parts = picked.species !== undefined ? speciesPanel(picked.species, view.frame, view.hide.includes(picked.species)) :
    picked.reaction !== undefined ? reactionPanel(picked.reaction, view.frame) :
    picked.arrow ? arrowPanel(picked.arrow, view) : overviewPanel(view.frame);
  document.getElementById("panel").replaceChildren(...parts.filter(Boolean));
}
