// The page: legend, pointer and keys. Names reach it only as text, never as markup.

const element = (id) => document.getElementById(id);
const scene = JSON.parse(element('scene').textContent);
const canvas = element('picture');
const context = canvas.getContext('2d');
for (const layer of scene.layers)
  Object.assign(layer, {isShown: true, items: unpackShapes(scene, layer)});
for (const overlay of scene.overlays)
  Object.assign(overlay, {isShown: true, points: unpackPaths(scene, overlay)});
const View = scene.axes.length === 3 ? SpaceView : PlaneView;
const view = new View(scene);

function draw() {
  const {width, height} = canvas.getBoundingClientRect();
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  context.scale(devicePixelRatio, devicePixelRatio);
  view.resize(width, height);
  view.draw(context, devicePixelRatio);
}

let pendingFrame = 0;
function redraw() {
  element('hover').hidden = true;
  cancelAnimationFrame(pendingFrame);
  pendingFrame = requestAnimationFrame(draw);
}

function addLegendEntry(layer) {
  const [entry, toggle, swatch] = ['label', 'input', 'i'].map((tag) => document.createElement(tag));
  Object.assign(toggle, {type: 'checkbox', checked: layer.isShown});
  toggle.onchange = () => {
    layer.isShown = toggle.checked;
    redraw();
  };
  Object.assign(
      swatch.style, {background: layer.colour, borderColor: layer.outline ?? layer.colour});
  if (layer.kind) swatch.className = layer.kind;
  const count = layer.kind ? '' : ` (${layer.count.toLocaleString('en')})`;
  entry.append(toggle, swatch, layer.label + count);
  element('legend').append(entry);
}

function describe(shape) {
  const bound = (x) =>
      String(shape.isMerged ? Number(x.toPrecision(12)) : x).replace('Infinity', 'inf');
  const kind = shape.isMerged ? 'cells that small boxes touch' :
      shape.generators        ? 'hull of a parallelepiped' :
                                'box';
  const sides = scene.axes.map(
      (name, i) => `${name} in [${bound(shape.bounds[2 * i])}, ${bound(shape.bounds[2 * i + 1])}]`);
  return [[shape.layer.label, kind].filter(Boolean).join(': '), ...sides].join('\n');
}

function pointOf(event) {
  const {left, top} = canvas.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

function hover(event) {
  const tip = element('hover');
  const shape = view.shapeAt(pointOf(event), context, devicePixelRatio);
  tip.hidden = !shape;
  if (!shape) return;
  tip.textContent = describe(shape);
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth))}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight)}px`;
}

let held = null;
canvas.onpointerdown = (event) => (held = pointOf(event));
onpointerup = onpointercancel = () => (held = null);
canvas.onpointerleave = () => (element('hover').hidden = true);
canvas.onpointermove = (event) => held || hover(event);
onpointermove = (event) => {
  if (!held) return;
  const point = pointOf(event);
  view.drag([point[0] - held[0], point[1] - held[1]], event.shiftKey);
  held = point;
  redraw();
};
canvas.onwheel = (event) => {
  event.preventDefault();
  view.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), pointOf(event));
  redraw();
};
canvas.ondblclick = () => {
  view.reset();
  redraw();
};
canvas.onkeydown = (event) => {
  const move = {ArrowLeft: [30, 0], ArrowRight: [-30, 0], ArrowUp: [0, 30], ArrowDown: [
                  0, -30
                ]}[event.key];
  const factor = {'+': 1.5, '=': 1.5, '-': 1 / 1.5}[event.key];
  if (move) view.drag(move, event.shiftKey);
  if (factor) view.zoom(factor, view.size.map((length) => length / 2));
  if (event.key === '0') view.reset();
  redraw();
};
onresize = redraw;

const grid = scene.grid.slice(0, scene.axes.length).join(' \u00d7 ');
const merging = scene.grid[0] ? `The smallest boxes are merged on a grid of ${grid}.` : '';
element('title').textContent = scene.title;
element('note').textContent =
    [scene.caption && `A ${scene.caption}.`, merging, View.help].join(' ');
canvas.setAttribute(
    'aria-label', scene.title || `A picture of boxes over ${scene.axes.join(', ')}`);
[...scene.layers, ...scene.overlays].filter((layer) => layer.label).forEach(addLegendEntry);
if (scene.size)
  Object.assign(
      canvas.style, {flex: 'none', width: `${scene.size[0]}px`, height: `${scene.size[1]}px`});
draw();
