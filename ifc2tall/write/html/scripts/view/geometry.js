/** @file Helpers for the geometry and the drawing order of three.js objects. */

const { BufferAttribute, BufferGeometry } = libraries;

export const LAYERS = { solids: 0, constraints: 1, structure: 2, marks: 3 };
export const LEVEL_TOLERANCE_M = 0.01; // a point this close to a floor is on it

/** Creates a geometry from a flat list of coordinates and, if given, the indices of its faces' or lines' vertices. */
export function createGeometry(positions, indices) {
  const geometry = new BufferGeometry();
  geometry.setAttribute("position", new BufferAttribute(new Float32Array(positions), 3));
  if (indices) geometry.setIndex(new BufferAttribute(new Uint32Array(indices), 1));
  return geometry;
}

/** Gives an object a new geometry, and frees the old one's memory on the graphics card. */
export function replaceGeometry(object, geometry) {
  object.geometry.dispose();
  object.geometry = geometry;
}

/** Puts an object in a layer, and returns it. Objects are drawn in the order of layers, whatever their distance. */
export function putInLayer(object, layer) {
  object.material.transparent = true;
  object.material.forceSinglePass = true;
  object.renderOrder = layer;
  object.frustumCulled = false;
  return object;
}

/** Vertices that follow their joints when the structure deforms. */
export class DeformableVertices {
  points = []; // the undeformed coordinates, flat
  joints = [];

  /** Adds a vertex at a point, which moves as the joint does. */
  add(point, joint) {
    this.points.push(point[0], point[1], point[2]);
    this.joints.push(joint);
  }

  /** Writes the displaced positions into a buffer of three.js. `displacements` is (joints, 3), flat, or absent. */
  writeTo(buffer, displacements, scale) {
    this.joints.forEach((joint, vertex) => {
      for (let axis = 0; axis < 3; axis++) {
        const shift = displacements ? scale * displacements[3 * joint + axis] : 0;
        buffer.array[3 * vertex + axis] = this.points[3 * vertex + axis] + shift;
      }
    });
    buffer.needsUpdate = true;
  }
}
