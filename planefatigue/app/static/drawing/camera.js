// Which part of the plane is in view. The y axis points up, and one scale serves both axes.

export const camera = { x: 0, y: 0, scale: 1, width: 1, height: 1, fitted: true };

/**
 * @param {Point} point
 * @returns {Point}
 */
export function toScreen([x, y]) {
  const { scale, width, height } = camera;
  return [width / 2 + (x - camera.x) * scale, height / 2 - (y - camera.y) * scale];
}

/**
 * @param {Point} pixel
 * @returns {Point}
 */
export function toPlane([x, y]) {
  const { scale, width, height } = camera;
  return [camera.x + (x - width / 2) / scale, camera.y - (y - height / 2) / scale];
}

/** @param {Point[]} points */
export function bounds(points) {
  const [xs, ys] = [points.map((p) => p[0]), points.map((p) => p[1])];
  const [x0, x1, y0, y1] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  /** @type {Point} */
  const middle = [(x0 + x1) / 2, (y0 + y1) / 2];
  return { middle, width: x1 - x0, height: y1 - y0 };
}

/** @param {Point[]} points */
export function fit(points) {
  const { middle, width, height } = bounds(points);
  const [across, up] = [Math.max(camera.width - 130, 50), Math.max(camera.height - 170, 50)];
  const scale = Math.min(across / width, up / height);
  Object.assign(camera, { x: middle[0], y: middle[1], scale, fitted: true });
}

/** @param {Point} pixels */
export function pan([x, y]) {
  camera.x -= x / camera.scale;
  camera.y += y / camera.scale;
  camera.fitted = false;
}

/**
 * @param {number} factor
 * @param {Point} pixel which stays where it is
 */
export function zoom(factor, pixel = [camera.width / 2, camera.height / 2]) {
  const point = toPlane(pixel);
  camera.scale = Math.min(Math.max(camera.scale * factor, 1e-3), 1e5);
  const [x, y] = toScreen(point);
  pan([pixel[0] - x, pixel[1] - y]);
}

/**
 * The next of 1, 2 and 5 times a power of ten.
 * @param {number} least
 */
export function roundSize(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((step) => step * power >= least) ?? 10);
}
