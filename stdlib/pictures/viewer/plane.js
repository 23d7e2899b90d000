// One or two axes, with zoom and pan.
class PlaneView {
  static help = 'Scroll to zoom, drag to pan, double-click to reset.';
  static ringRadius = 5.5;

  constructor(scene) {
    this.scene = scene;
    this.isFlat = scene.axes.length < 2;
    // A ring goes round a speck that lies where the first view has one.
    for (const {layer, at} of scene.rings) {
      const isNear = ({box}) => at.every(
          (t, i) => Math.abs(box[2 * i] - t) < 0.005 && Math.abs(box[2 * i + 1] - t) < 0.005);
      const speck = scene.layers[layer].items.find(isNear);
      if (speck) speck.hasRing = true;
    }
    this.reset();
  }

  reset() {
    this.centre = [0.5, 0.5];
    this.magnification = 1;
  }

  // `scale` is the pixels in a whole fraction of each axis.
  resize(width, height) {
    const left = this.isFlat ? 40 : 84 + 9 * Math.max(0, Math.log10(this.magnification));
    const room = [Math.max(40, width - left - 40), Math.max(40, height - 70)];
    const size = [room[0], this.isFlat ? Math.min(room[1], 80) : room[1]];
    if (this.scene.equal) {
      const shape = radius(this.scene.view[0]) / radius(this.scene.view[1]);
      size[0] = Math.min(room[0], room[1] * shape);
      size[1] = size[0] / shape;
    }
    this.scale = [size[0] * this.magnification, size[1] * (this.isFlat ? 1 : this.magnification)];
    const shown = this.scale.map((length, i) => Math.round(clamp(length, 40, room[i])));
    this.frame = {
      left: Math.round(left + (room[0] - shown[0]) / 2),
      top: Math.round(14 + (room[1] - shown[1]) / 2),
      width: shown[0],
      height: shown[1],
    };
    this.middle = [left + room[0] / 2, 14 + room[1] / 2];
    this.size = [width, height];
  }

  x(t) {
    return this.middle[0] + (t - this.centre[0]) * this.scale[0];
  }
  y(t) {
    return this.middle[1] - (t - this.centre[1]) * this.scale[1];
  }

  fractionAt([x, y]) {
    return [
      this.centre[0] + (x - this.middle[0]) / this.scale[0],
      this.centre[1] - (y - this.middle[1]) / this.scale[1],
    ];
  }

  drag([dx, dy]) {
    this.centre[0] -= dx / this.scale[0];
    if (!this.isFlat) this.centre[1] += dy / this.scale[1];
  }

  zoom(factor, point) {
    const [u, v] = this.fractionAt(point);
    this.magnification = clamp(this.magnification * factor, 0.25, 1e13);
    this.resize(...this.size);
    this.drag([point[0] - this.x(u), point[1] - this.y(v)]);
  }

  // As [left, top, width, height], clipped near the frame and never too thin to see.
  rectangle(shape) {
    const {left, top, width, height} = this.frame;
    const [x0, x1] = [this.x(shape.box[0]), this.x(shape.box[1])];
    const [y0, y1] = [this.y(shape.box[3]), this.y(shape.box[2])];
    if (x1 < left - 1 || x0 > left + width + 1 || y1 < top - 1 || y0 > top + height + 1)
      return null;
    const least = this.isFlat || shape.hasRing ? 2 : 1;
    const fit = (from, to, start, length) => {
      [from, to] = [Math.max(from, start - 9), Math.min(to, start + length + 9)];
      const size = Math.max(to - from, least);
      return [(from + to - size) / 2, size];
    };
    const [[x, w], [y, h]] = [fit(x0, x1, left, width), fit(y0, y1, top, height)];
    return [x, y, w, h];
  }

  // The edges of a zonotope are its doubled generators in order of angle, and then the same
  // reversed.
  polygon(shape) {
    const edges = shape.generators.map(([u, v]) => [2 * u * this.scale[0], -2 * v * this.scale[1]])
                      .map(([x, y]) => (y < 0 ? [-x, -y] : [x, Math.abs(y)]))
                      .sort((a, b) => Math.atan2(a[1], a[0]) - Math.atan2(b[1], b[0]));
    let [x, y] = [this.x(shape.centre[0]), this.y(shape.centre[1])];
    for (const [dx, dy] of edges) [x, y] = [x - dx / 2, y - dy / 2];
    const path = new Path2D();
    for (const sign of [1, -1]) {
      for (const [dx, dy] of edges) path.lineTo((x += sign * dx), (y += sign * dy));
    }
    path.closePath();
    return path;
  }

  isRinged(shape, area) {
    return shape.hasRing && Math.max(area[2], area[3]) <= PlaneView.ringRadius;
  }

  drawShape(context, shape, ratio) {
    const area = this.rectangle(shape);
    if (!area) return;
    if (this.isRinged(shape, area)) {
      context.save();
      Object.assign(context, {strokeStyle: shape.layer.colour, lineWidth: 1.6});
      context.beginPath();
      context.arc(area[0] + area[2] / 2, area[1] + area[3] / 2, PlaneView.ringRadius, 0, 7);
      context.stroke();
      context.restore();
    }
    if (shape.generators && Math.max(area[2], area[3]) > 2) {
      const path = this.polygon(shape);
      context.fill(path);
      context.lineWidth = 1;
      context.stroke(path);
      return;
    }
    // On whole pixels, neighbours leave no seam between them.
    const snap = (position) => Math.round(position * ratio) / ratio;
    const [x, y] = [snap(area[0]), snap(area[1])];
    const [w, h] = [snap(area[0] + area[2]) - x, snap(area[1] + area[3]) - y];
    context.fillRect(x, y, w, h);
    if (this.scene.hasOutlines && !shape.isMerged && Math.min(w, h) >= 5) {
      context.lineWidth = 0.5 / ratio;
      context.strokeRect(x + 0.5 / ratio, y + 0.5 / ratio, w, h);
    }
  }

  visibleLayers() {
    return this.scene.order.map((i) => this.scene.layers[i]).filter((layer) => layer.isShown);
  }

  draw(context, ratio) {
    const {left, top, width, height} = this.frame;
    context.save();
    context.beginPath();
    context.rect(left, top, width, height);
    context.clip();
    for (const layer of this.visibleLayers()) {
      Object.assign(
          context, {fillStyle: layer.colour, strokeStyle: layer.outline, lineJoin: 'round'});
      for (const shape of layer.items) this.drawShape(context, shape, ratio);
    }
    drawOverlays(context, this.scene, ([u, v]) => [this.x(u), this.y(v)]);
    context.restore();
    this.drawAxes(context);
  }

  drawAxes(context) {
    const {left, top, width, height} = this.frame;
    const {axes, view} = this.scene;
    const bottom = top + height;
    Object.assign(context, {strokeStyle: '#222', lineWidth: 1});
    context.strokeRect(left - 0.5, top - 0.5, width + 1, height + 1);
    if (axes.length === 0) return;
    const [from, to] =
        [this.fractionAt([left - 1, bottom + 1]), this.fractionAt([left + width + 1, top - 1])];
    const spacing = 70 + 10 * Math.max(0, Math.log10(this.magnification));
    for (const {at, label} of ticks(view[0], from[0], to[0], width / spacing)) {
      drawLine(context, [this.x(at), bottom], [this.x(at), bottom + 6]);
      drawText(context, label, [this.x(at), bottom + 17], 14);
    }
    drawText(context, axes[0], [left + width / 2, bottom + 40], 17);
    if (this.isFlat) return;
    let widest = 0;
    for (const {at, label} of ticks(view[1], from[1], to[1], height / 60)) {
      drawLine(context, [left - 6, this.y(at)], [left, this.y(at)]);
      drawText(context, label, [left - 10, this.y(at)], 14, 'right');
      widest = Math.max(widest, context.measureText(label).width);
    }
    context.save();
    context.translate(left - widest - 26, top + height / 2);
    if (axes[1].length > 2) context.rotate(-Math.PI / 2);
    drawText(context, axes[1], [0, 0], 17);
    context.restore();
  }

  shapeAt([x, y], context, ratio) {
    const {left, top, width, height} = this.frame;
    if (x < left || x > left + width || y < top || y > top + height) return null;
    for (const layer of this.visibleLayers().reverse()) {
      const found = layer.items.findLast((shape) => {
        const area = this.rectangle(shape);
        if (area && this.isRinged(shape, area))
          return Math.hypot(x - area[0] - 1, y - area[1] - 1) <= PlaneView.ringRadius + 1;
        if (!area || x < area[0] || x > area[0] + area[2] || y < area[1] || y > area[1] + area[3])
          return false;
        if (!shape.generators || Math.max(area[2], area[3]) <= 2) return true;
        const path = this.polygon(shape);
        context.lineWidth = 3;
        return context.isPointInPath(path, x * ratio, y * ratio) ||
            context.isPointInStroke(path, x * ratio, y * ratio);
      });
      if (found) return found;
    }
    return null;
  }
}
