/** @file Holds all that the 3D view shows of the building, and what the reader has chosen to see of it. */
import { data } from "../data.js";
import { allMembers, cornersOf, model, topOf } from "../model.js";
import { COLOURINGS } from "./colourings.js";
import { ConstraintDrawing } from "./constraints.js";
import { LEVEL_TOLERANCE_M } from "./geometry.js";
import { MemberDrawing } from "./members.js";
import { SourceSolids } from "./source-solids.js";

const MARK_COLOUR = "#ff00b4";

/** Returns the bounding box of some points, given as one flat list of coordinates. */
export const boxAround = (coordinates) => new libraries.Box3().setFromArray(coordinates);

/** The building in the 3D view: its source solids, members and constraints, and the marks on the selection. */
export class BuildingView {
  colouring = COLOURINGS.role();
  hiddenKeys = new Set(); // of the colouring
  hiddenLayers = new Set(); // keys of FATES and CONSTRAINTS
  levels = [-Infinity, Infinity]; // the elevations between which it is shown
  shape = null; // the index in data.shapes of the deformed shape that is shown
  magnification = 1;

  /** Adds the drawings to the stage's scene. */
  constructor(stage) {
    this.stage = stage;
    this.solids = new SourceSolids(MARK_COLOUR);
    this.members = new MemberDrawing();
    this.marks = new MemberDrawing({ onTop: true });
    this.constraints = new ConstraintDrawing();
    stage.scene.add(this.solids.group, this.members.group, this.constraints.group, this.marks.group);
  }

  /** Rebuilds the drawings, after any of the reader's choices has changed. */
  update() {
    const { keyOf, entries } = this.colouring;
    const [low, high] = this.levels;
    const isShown = (layer) => !this.hiddenLayers.has(layer);
    this.membersInLevels = allMembers.filter((member) => {
      const top = topOf(member);
      return top > low + LEVEL_TOLERANCE_M && top < high + LEVEL_TOLERANCE_M;
    });
    const members = this.membersInLevels.filter((member) => !this.hiddenKeys.has(keyOf(member)));
    this.members.show(members, (member) => entries.get(keyOf(member)).colour);
    this.constraints.show(members, isShown, this.levels);
    this.solids.show(isShown, this.levels);
    this.deform();
  }

  /** Moves the drawings into the chosen deformed shape. `phase` swings between −1 and 1 while it is animated. */
  deform(phase = 1) {
    const shape = data.shapes[this.shape];
    const scale = shape ? phase * this.magnification * shape.step : 0;
    this.members.deform(shape?.joints, scale);
    this.marks.deform(shape?.joints, scale);
    this.constraints.deform(shape?.joints, shape?.floors, scale);
    this.stage.redraw();
  }

  /** Marks members and elements, and returns the box round them. */
  mark({ members, elements }) {
    this.marks.show(members, () => MARK_COLOUR);
    const corners = [...members.flatMap(cornersOf), ...this.solids.mark(elements)];
    this.deform();
    return boxAround(corners.flat());
  }

  /** Returns the parts under the pointer: a member if there is one, or else a solid's element. */
  pick(event) {
    const ray = this.stage.rayAt(event);
    const member = this.members.pick(ray, this.stage.renderer.domElement);
    if (member !== undefined) return { members: [member], elements: [] };
    const element = this.solids.pick(ray);
    return { members: [], elements: element === undefined ? [] : [element] };
  }

  /** Returns the box round the storeys that are shown. */
  box() {
    const count = this.membersInLevels.length;
    if (count === 0 || count === allMembers.length) return boxAround(model.points);
    return boxAround(this.membersInLevels.flatMap(cornersOf).flat());
  }
}
