// Three axes, with rotation. It has its own depth buffer, so it needs no graphics processor.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross =
    (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const plus = (a, b, times = 1) => [a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]];
const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

// The nearest surface at each pixel. Points are [x, y, nearness].
class DepthBuffer {
  constructor(width, height) {
    Object.assign(this, {width, height});
    this.nearness = new Float32Array(width * height).fill(-Infinity);
    this.light = new Float32Array(width * height);
    this.shapes = new Array(width * height).fill(null);
  }

  put(x, y, nearness, shape, light) {
    const pixel = y * this.width + x;
    if (x < 0 || x >= this.width || !(nearness > this.nearness[pixel])) return;
    this.nearness[pixel] = nearness;
    this.light[pixel] = light;
    this.shapes[pixel] = shape;
  }

  // The parallelogram centre + s a + t b, for s and t in [-1, 1].
  addFace(centre, a, b, shape, hasOutline) {
    const normal = cross(a, b);
    const area = normal[2];
    if (Math.abs(area) < 1e-9) return;
    const facing = Math.sign(area) * dot(normal, [-0.35, -0.65, 0.67]);
    const light = 0.8 + 0.3 * facing / Math.hypot(...normal);
    const [edgeS, edgeT] = [b, a].map((side) => Math.hypot(side[0], side[1]) / Math.abs(area));
    const pen = hasOutline && Math.max(edgeS, edgeT) < 0.35 ? 0.6 : -1;
    const [reachX, reachY] = [0, 1].map((i) => Math.abs(a[i]) + Math.abs(b[i]));
    const [left, right] =
        [Math.max(0, Math.ceil(centre[0] - reachX)), Math.min(this.width - 1, centre[0] + reachX)];
    const bottom = Math.min(this.height - 1, centre[1] + reachY);
    for (let y = Math.max(0, Math.ceil(centre[1] - reachY)); y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const s = ((x - centre[0]) * b[1] - (y - centre[1]) * b[0]) / area;
        const t = ((y - centre[1]) * a[0] - (x - centre[0]) * a[1]) / area;
        if (Math.abs(s) > 1.000001 || Math.abs(t) > 1.000001) continue;
        const isEdge = 1 - Math.abs(s) < pen * edgeS || 1 - Math.abs(t) < pen * edgeT;
        this.put(x, y, centre[2] + s * a[2] + t * b[2], shape, isEdge ? 0.78 * light : light);
      }
    }
  }

  // Each pair of generators spans two faces of a zonotope; this draws the one in front.
  addSolid(centre, generators, shape, hasOutline) {
    generators.forEach((a, i) => {
      for (const b of generators.slice(i + 1)) {
        const normal = cross(a, b);
        let face = centre;
        for (const other of generators) {
          if (other !== a && other !== b)
            face = plus(face, other, Math.sign(dot(normal, other) * normal[2]));
        }
        this.addFace(face, a, b, shape, hasOutline);
      }
    });
  }
}

class SpaceView {
  static help = 'Drag to rotate, shift-drag to pan, scroll to zoom, double-click to reset.';

  constructor(scene) {
    this.scene = scene;
    const longest = Math.max(...scene.view.map(radius));
    this.sides = scene.view.map((range) => (scene.equal ? radius(range) / longest : 1));
    // The outside would hide everything else.
    if (scene.isPaving) scene.layers[0].isShown = false;
    this.reset();
  }

  reset() {
    Object.assign(this, {turn: -0.6, tilt: 0.45, magnification: 1, shift: [0, 0]});
  }

  resize(width, height) {
    this.size = [Math.max(1, Math.round(width)), Math.max(1, Math.round(height))];
    const scale = (0.92 * this.magnification * Math.max(40, Math.min(width, height) - 70)) /
        Math.hypot(...this.sides);
    const [cosTurn, sinTurn] = [Math.cos(this.turn), Math.sin(this.turn)];
    const [cosTilt, sinTilt] = [Math.cos(this.tilt), Math.sin(this.tilt)];
    // Where a whole fraction of each axis goes on the screen.
    this.steps = [
      [cosTurn, -sinTurn * sinTilt, -sinTurn * cosTilt],
      [-sinTurn, -cosTurn * sinTilt, -cosTurn * cosTilt],
      [0, -cosTilt, sinTilt],
    ].map((step, i) => step.map((x) => x * scale * this.sides[i]));
    this.origin = plus(
        [width / 2 + this.shift[0], height / 2 - 14 + this.shift[1], 0], this.vector([1, 1, 1]),
        -0.5);
  }

  vector([u, v, w]) {
    return plus(plus(plus([0, 0, 0], this.steps[0], u), this.steps[1], v), this.steps[2], w);
  }

  point(fractions) {
    return plus(this.origin, this.vector(fractions));
  }

  drag([dx, dy], isPan) {
    if (isPan) {
      this.shift = [this.shift[0] + dx, this.shift[1] + dy];
    } else {
      this.turn += dx / 150;
      this.tilt = clamp(this.tilt + dy / 150, -Math.PI / 2, Math.PI / 2);
    }
  }

  zoom(factor, point) {
    factor = clamp(this.magnification * factor, 0.25, 1e5) / this.magnification;
    this.magnification *= factor;
    const offset = [point[0] - this.size[0] / 2, point[1] - this.size[1] / 2 + 14];
    this.shift = this.shift.map((x, i) => offset[i] + (x - offset[i]) * factor);
  }

  addShape(buffer, shape) {
    const box = shape.box.map((t) => clamp(t, 0, 1));
    const halves = [0, 1, 2].map((i) => (box[2 * i + 1] - box[2 * i]) / 2);
    const centre = this.point(shape.centre ?? halves.map((half, i) => box[2 * i] + half));
    const generators = shape.generators ?
        shape.generators.map((g) => this.vector(g)).filter((g) => Math.hypot(...g) > 0) :
        this.steps.map((step, i) => plus([0, 0, 0], step, halves[i]));
    const lengths = generators.map((g) => Math.hypot(...g)).sort((a, b) => b - a);
    // A speck or a needle is thickened by a small cube, or it could fall between pixels.
    if (!(lengths[1] > 0.7)) {
      const half = lengths[0] > 1 ? 0.7 : Math.max(0.6, 0.35 * speckSize(shape.layer));
      if (!(lengths[0] > half)) generators.length = 0;
      for (const step of this.steps)
        generators.push(plus([0, 0, 0], step, half / Math.hypot(...step)));
    }
    // A nudge leaves no three generators in one plane, where the faces would not tile.
    if (generators.length > 3) {
      generators.forEach(
          (g, i) => g.forEach((_, k) => (g[k] += 1e-4 * Math.sin((i + 1) * (i + 7 * k + 2)))));
    }
    buffer.addSolid(centre, generators, shape, !shape.isMerged);
  }

  render(layers) {
    const buffer = new DepthBuffer(...this.size);
    for (const layer of layers) {
      for (const shape of layer.items) this.addShape(buffer, shape);
    }
    return buffer;
  }

  // The boundary encloses the inside, so it is drawn like glass.
  draw(context) {
    const {layers, isPaving} = this.scene;
    const shown = layers.filter((layer) => layer.isShown && layer.count > 0);
    const [inside, boundary] = isPaving || layers.length === 2 ? layers.slice(-2) : [];
    const glass = shown.includes(inside) ? shown.filter((layer) => layer === boundary) : [];
    const solid = this.render(shown.filter((layer) => !glass.includes(layer)));
    const cover = this.render(glass);
    for (const layer of shown) layer.channels = channels(layer.colour);
    const image = new ImageData(...this.size);
    for (let pixel = 0; pixel < solid.shapes.length; pixel++) {
      const [behind, before] = [solid.shapes[pixel], cover.shapes[pixel]];
      if (!behind && !before) continue;
      const share = !behind ? 1 : cover.nearness[pixel] > solid.nearness[pixel] - 0.01 ? 0.15 : 0;
      for (let k = 0; k < 3; k++) {
        image.data[4 * pixel + k] =
            (behind ? (1 - share) * behind.layer.channels[k] * solid.light[pixel] : 0) +
            (before ? share * before.layer.channels[k] * cover.light[pixel] : 0);
      }
      image.data[4 * pixel + 3] = 255;
    }
    this.buffers = [solid, cover];
    const sheet = new OffscreenCanvas(...this.size);
    sheet.getContext('2d').putImageData(image, 0, 0);
    this.drawAxes(context);
    context.drawImage(sheet, 0, 0);
    drawOverlays(context, this.scene, (fractions) => this.point(fractions));
  }

  // Of the four edges along an axis, the ticks go on the lowest, or for z the leftmost.
  drawAxes(context) {
    const middle = this.point([0.5, 0.5, 0.5]);
    this.scene.axes.forEach((name, axis) => {
      const edges = [[0, 0], [0, 1], [1, 0], [1, 1]].map(
          (others) => (t) => this.point([...others.slice(0, axis), t, ...others.slice(axis)]));
      for (const edge of edges) drawLine(context, edge(0), edge(1), '#ccc');
      const merit = (edge) => (axis === 2 ? -edge(0.5)[0] : edge(0.5)[1]);
      const edge = edges.reduce((a, b) => (merit(b) > merit(a) ? b : a));
      const along = this.steps[axis];
      const length = Math.hypot(along[0], along[1]);
      if (length < 20) return;
      const across = [-along[1] / length, along[0] / length, 0];
      const outward = Math.sign(dot(across, plus(edge(0.5), middle, -1))) || 1;
      const beside = (t, distance) => plus(edge(t), across, outward * distance);
      drawLine(context, edge(0), edge(1));
      for (const {at, label} of ticks(this.scene.view[axis], 0, 1, Math.min(length / 60, 40))) {
        drawLine(context, edge(at), beside(at, 5));
        drawText(context, label, beside(at, 20), 13);
      }
      drawText(context, name, beside(0.5, 48), 17);
    });
  }

  shapeAt([x, y]) {
    const pixel = Math.round(y) * this.size[0] + Math.round(x);
    return this.buffers.map((buffer) => buffer.shapes[pixel]).find(Boolean);
  }
}
