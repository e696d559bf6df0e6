// The arrows' labels. The library would put each at the middle of its arrow, even under a species.

const LABEL_HEIGHT = 13, LABEL_SHARES = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74];

// `labels` are strongest first, each with its `text`, `width`, and `at(share)`, a point along its arrow.
// This adds the `share` and the `offset` at which it is clearest of `boxes`, other labels and other arrows.
function placeLabels(labels, boxes) {
  const taken = [...boxes];
  for (const label of labels) label.trace = Array.from({length: 24}, (_, i) => label.at((i + 0.5) / 24));
  for (const label of labels.filter(one => one.text)) {
    const tail = label.at(0), tip = label.at(1), length = Math.hypot(tip.x - tail.x, tip.y - tail.y) || 1;
    const across = {x: (tail.y - tip.y) / length, y: (tip.x - tail.x) / length}, middle = label.at(0.5);
    const distance = (Math.abs(across.x) * label.width + Math.abs(across.y) * LABEL_HEIGHT) / 2 + 4;
    const nearby = labels.filter(other => other !== label).flatMap(other => other.trace)
      .filter(point => Math.abs(point.x - middle.x) < length / 3 + 40 && Math.abs(point.y - middle.y) < length / 3 + 40);
    let best = {cost: Infinity};
    for (const [rank, share] of LABEL_SHARES.entries()) {
      for (const side of [1, -1, 0]) {
        const offset = {x: side * distance * across.x, y: side * distance * across.y}, point = label.at(share);
        const box = {x: point.x + offset.x, y: point.y + offset.y, width: label.width, height: LABEL_HEIGHT};
        let cost = 2 * rank + (side ? 0 : 25);
        for (const other of taken) {
          cost += Math.max(0, (box.width + other.width) / 2 + 3 - Math.abs(box.x - other.x)) *
            Math.max(0, (box.height + other.height) / 2 + 2 - Math.abs(box.y - other.y));
        }
        for (const {x, y} of nearby) {
          const gap = Math.max(Math.abs(x - box.x) - box.width / 2, Math.abs(y - box.y) - box.height / 2);
          cost += gap < 3 ? 20 : gap < 10 ? 3 : 0;
        }
        if (cost < best.cost) best = {cost, share, offset, box};
      }
    }
    Object.assign(label, {share: best.share, offset: best.offset});
    taken.push(best.box);
  }
}

function drawLabels(context, labels, font) {
  context.save();
  Object.assign(context, {font, textAlign: "center", textBaseline: "middle", lineWidth: 4, lineJoin: "round"});
  Object.assign(context, {strokeStyle: "#ffffff", fillStyle: "#46525f"});
  for (const {text, at, share, offset} of labels.filter(one => one.text)) {
    const {x, y} = at(share);
    context.strokeText(text, x + offset.x, y + offset.y);
    context.fillText(text, x + offset.x, y + offset.y);
  }
  context.restore();
}
