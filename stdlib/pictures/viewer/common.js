// What the plane and the space views share. They work in fractions of the first view, from 0 to 1
// along each axis, so that no bound overflows.

const FONT = '"DejaVu Sans", Helvetica, Arial, sans-serif';

const radius = ([lo, hi]) => hi / 2 - lo / 2;
const toFraction = (x, range) => (x / 2 - range[0] / 2) / radius(range);
const fromFraction = (t, range) => 2 * (range[0] / 2 + t * radius(range));
const clamp = (x, lo, hi) => Math.min(Math.max(x, lo), hi);

function decode(base64, Type) {
  return new Type(Uint8Array.from(atob(base64), (c) => c.charCodeAt(0)).buffer);
}

// Each shape has its true `bounds`, those as fractions in `box`, and perhaps a zonotope.
function unpackShapes(scene, layer) {
  const dimension = Math.max(2, scene.axes.length);
  const shapes = [];
  const add = (bounds, more) => {
    const box = bounds.map((x, i) => toFraction(x, scene.view[i >> 1]));
    shapes.push({layer, bounds, box, ...more});
  };
  const cells = decode(layer.cells, Uint16Array);
  for (let at = 0; at < cells.length; at += 2 * dimension) {
    const toValue = (cell, i) => fromFraction(cell / scene.grid[i >> 1], scene.view[i >> 1]);
    add(Array.from(cells.subarray(at, at + 2 * dimension), toValue), {isMerged: true});
  }
  const numbers = decode(layer.shapes, Float64Array);
  let at = 0;
  const take = (count) => Array.from(numbers.subarray(at, (at += count)));
  while (at < numbers.length) {
    const bounds = take(2 * dimension);
    const centre =
        take(layer.generators ? dimension : 0).map((x, i) => toFraction(x, scene.view[i]));
    const generators = Array.from(
        {length: layer.generators},
        () => take(dimension).map((x, i) => x / 2 / radius(scene.view[i])));
    add(bounds, Number.isFinite(centre[0]) ? {centre, generators} : {});
  }
  return shapes;
}

// Each path as points, in fractions of the view.
function unpackPaths(scene, overlay) {
  return overlay.paths.map((path) => {
    const numbers = decode(path, Float64Array);
    return Array.from(
        {length: numbers.length / 3},
        (_, at) => scene.view.map((range, i) => toFraction(numbers[3 * at + i], range)));
  });
}

// Round numbers between two fractions of an axis, with at most about `gaps` gaps between them.
function ticks(range, from, to, gaps) {
  const [lo, hi] = [from, to].map((t) => clamp(fromFraction(t, range), -1.7e308, 1.7e308));
  const least = radius([lo, hi]) / Math.max(gaps / 2, 1.25);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10].map((m) => m * power).find((s) => s >= least);
  const first = Math.ceil(lo / step - 1e-9);
  const marks = [];
  for (let i = 0; i <= gaps + 3 && first + i <= hi / step + 1e-9; i++) {
    const value = (first + i) * step;
    const digits = clamp(Math.ceil(Math.log10(Math.abs(value) / step)) + 2, 1, 17);
    const label = String(Number(value.toPrecision(digits))).replace(/^-/, '\u2212');
    marks.push({at: toFraction(value, range), label});
  }
  return marks;
}

function drawLine(context, [x0, y0], [x1, y1], colour = '#222') {
  context.strokeStyle = colour;
  context.lineWidth = 1;
  context.beginPath();
  context.moveTo(x0, y0);
  context.lineTo(x1, y1);
  context.stroke();
}

function drawText(context, text, [x, y], size, align = 'center') {
  Object.assign(context, {font: `${size}px ${FONT}`, fillStyle: '#222'});
  Object.assign(context, {textAlign: align, textBaseline: 'middle'});
  context.fillText(text, x, y);
}

// In space, a layer of few shapes may be roots, which should be easy to find.
const speckSize = (layer) => (layer.count <= 500 ? 7 : 1.25);

// Points, lines and text, each on a halo of paper. `toScreen` takes fractions of the view.
function drawOverlay(context, overlay, toScreen) {
  const paths = overlay.points.map((path) => path.map(toScreen));
  Object.assign(context, {lineCap: 'round', lineJoin: 'round'});
  if (overlay.kind === 'text') {
    Object.assign(context, {font: `14px ${FONT}`, textAlign: 'left', textBaseline: 'alphabetic'});
    Object.assign(context, {fillStyle: overlay.colour, strokeStyle: '#fff', lineWidth: 3.3});
    paths.flat().forEach(([x, y], i) => {
      context.strokeText(overlay.texts[i], x + 6, y - 6);
      context.fillText(overlay.texts[i], x + 6, y - 6);
    });
    return;
  }
  const isLine = overlay.kind === 'lines';
  const strokes = isLine ? paths : paths.flat().map((point) => [point]);
  const width = isLine ? 2 : strokes.length <= 50 ? 8 : strokes.length <= 500 ? 5 : 3;
  const outline = new Path2D();
  for (const stroke of strokes.filter((points) => points.length > 0)) {
    // A stroke of no length would be left out.
    outline.moveTo(stroke[0][0] - 0.01, stroke[0][1]);
    for (const [x, y] of stroke) outline.lineTo(x, y);
  }
  for (const [strokeStyle, lineWidth] of [['#fff', width + 2.2], [overlay.colour, width]]) {
    Object.assign(context, {strokeStyle, lineWidth});
    context.stroke(outline);
  }
}

function drawOverlays(context, scene, toScreen) {
  context.save();
  for (const overlay of scene.overlays) {
    if (overlay.isShown) drawOverlay(context, overlay, toScreen);
  }
  context.restore();
}
