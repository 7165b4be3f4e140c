/** @file Draws the model's constraints: rigid floors, rigid arms and supports. */
import { data, rowOf } from "../data.js";
import { cornersOf, isBar, jointsOf, model, pointOf } from "../model.js";
import {
  DeformableVertices,
  LAYERS,
  LEVEL_TOLERANCE_M,
  createGeometry,
  putInLayer,
  replaceGeometry,
} from "./geometry.js";

const MIN_ARM_LENGTH_M = 1e-3; // a shorter arm would not show

/** The legend's entry for each kind of constraint. */
export const CONSTRAINTS = {
  floors: { name: "Rigid floor", colour: "#8a97a4", shape: "line" },
  arms: { name: "Rigid arm", colour: "#1b1f24", shape: "line" },
  supports: { name: "Support", colour: "#1b1f24", shape: "dot" },
};

/** Returns the two vertices of each rigid arm, which leads from a joint to the end of a bar. */
function rigidArmVertices(bars) {
  const vertices = new DeformableVertices();
  for (const bar of bars) {
    const ends = cornersOf(bar);
    jointsOf(bar).forEach((joint, k) => {
      const point = pointOf(joint);
      const coincides = point.every((value, axis) => Math.abs(value - ends[k][axis]) < MIN_ARM_LENGTH_M);
      if (coincides) return;
      vertices.add(point, joint);
      vertices.add(ends[k], joint);
    });
  }
  return vertices;
}

/** Returns a vertex for each support between two elevations. */
function supportVertices([low, high]) {
  const vertices = new DeformableVertices();
  for (const joint of model.supports) {
    const point = pointOf(joint);
    if (point[2] > low - LEVEL_TOLERANCE_M && point[2] < high + LEVEL_TOLERANCE_M) vertices.add(point, joint);
  }
  return vertices;
}

/** Returns the ends of the segments of a floor's outline, flat, after a rigid-body motion about its centre. */
function displacedOutline({ elevation, centre, rings }, [ux, uy, rz]) {
  const displace = ([x, y]) => [x + ux - rz * (y - centre[1]), y + uy + rz * (x - centre[0]), elevation];
  const coordinates = [];
  for (const ring of rings) {
    for (let k = 1; k < ring.length; k++) coordinates.push(...displace(ring[k - 1]), ...displace(ring[k]));
  }
  return coordinates;
}

/** The rigid floors' outlines, the rigid arms and the supports in the 3D view. */
export class ConstraintDrawing {
  /** Starts an empty drawing. */
  constructor() {
    const { Group, LineBasicMaterial, LineSegments, Points, PointsMaterial } = libraries;
    const lines = (key) => new LineSegments(undefined, new LineBasicMaterial({ color: CONSTRAINTS[key].colour }));
    const dots = new PointsMaterial({ color: CONSTRAINTS.supports.colour, size: 6, sizeAttenuation: false });
    this.objects = { floors: lines("floors"), arms: lines("arms"), supports: new Points(undefined, dots) };
    this.objects.floors.material.depthWrite = false; // so that the beams along an edge cover it
    this.group = new Group();
    for (const object of Object.values(this.objects)) this.group.add(putInLayer(object, LAYERS.constraints));
  }

  /** Shows the kinds that pass `isShown`: the arms of these members, and the floors and supports within `levels`. */
  show(members, isShown, levels) {
    this.levels = levels;
    this.vertices = { arms: rigidArmVertices(members.filter(isBar)), supports: supportVertices(levels) };
    for (const [key, { points }] of Object.entries(this.vertices)) {
      replaceGeometry(this.objects[key], createGeometry(points));
    }
    for (const [key, object] of Object.entries(this.objects)) object.visible = isShown(key);
  }

  /** Moves the drawing with the structure. `floorDisplacements` is (floors, 3): ux, uy and rz at each centre. */
  deform(jointDisplacements, floorDisplacements, scale) {
    for (const [key, vertices] of Object.entries(this.vertices)) {
      vertices.writeTo(this.objects[key].geometry.attributes.position, jointDisplacements, scale);
    }
    const [low, high] = this.levels;
    const outlines = data.floors.flatMap((floor, index) => {
      if (floor.elevation < low + LEVEL_TOLERANCE_M || floor.elevation > high + LEVEL_TOLERANCE_M) return [];
      const motion = floorDisplacements ? rowOf(floorDisplacements, index, 3) : [0, 0, 0];
      const scaledMotion = motion.map((component) => scale * component);
      return displacedOutline(floor, scaledMotion);
    });
    replaceGeometry(this.objects.floors, createGeometry(outlines));
  }
}
