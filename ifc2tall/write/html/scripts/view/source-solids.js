/** @file Draws the solids of the source file, translucent, with one mesh for each fate of an element. */
import { data, rowOf } from "../data.js";
import { FATES, elements } from "../model.js";
import { LAYERS, createGeometry, putInLayer, replaceGeometry } from "./geometry.js";
import { Surfaces } from "./surfaces.js";

const OPACITIES = { structure: 0.13, load: 0.17, ignored: 0.13 };
const FAR_AWAY_M = 1e9; // where a clipping plane cuts nothing
const CLIP_ABOVE_FLOOR_M = 0.02; // keeps the cut clear of the slab's top face

/** Creates a material that is lit on both sides, face by face. */
function shadedMaterial(style) {
  return new libraries.MeshLambertMaterial({ ...style, side: libraries.DoubleSide, flatShading: true });
}

/** The physical model, drawn round the members that idealize it. */
export class SourceSolids {
  /** Builds the meshes, the outlines of the openings, and an empty mesh for marks. */
  constructor(markColour) {
    const { Group, LineBasicMaterial, LineSegments, Mesh, Plane, Vector3 } = libraries;
    const bottomPlane = new Plane(new Vector3(0, 0, 1), FAR_AWAY_M);
    const topPlane = new Plane(new Vector3(0, 0, -1), FAR_AWAY_M);
    this.clippingPlanes = [bottomPlane, topPlane];

    this.surfaces = new Surfaces().addMeshes(data.solids.meshes);
    for (const prisms of data.solids.prisms) this.surfaces.addPrisms(prisms);
    this.positions = new Float32Array(this.surfaces.positions);
    this.meshes = {};
    for (const fate of Object.keys(FATES)) this.meshes[fate] = this.createMesh(fate);

    const openings = new Surfaces().addPrisms(data.solids.openings);
    const outlineMaterial = new LineBasicMaterial(this.translucentStyle(FATES.structure.colour, 0.3));
    const outlines = new LineSegments(createGeometry(openings.positions, openings.edges), outlineMaterial);
    this.meshes.structure.add(putInLayer(outlines, LAYERS.solids));

    const markStyle = { ...this.translucentStyle(markColour, 0.45), depthTest: false, fog: false };
    this.marks = new Mesh(createGeometry([]), shadedMaterial(markStyle));
    putInLayer(this.marks, LAYERS.marks);
    this.group = new Group().add(...Object.values(this.meshes), this.marks);
  }

  /** Returns the options of a material that hides nothing behind it, and is clipped to the storeys shown. */
  translucentStyle(color, opacity) {
    return { color, opacity, depthWrite: false, clippingPlanes: this.clippingPlanes };
  }

  /** Creates the mesh of the elements that have one fate. Its `owners` give the element of each triangle. */
  createMesh(fate) {
    const hasFate = (owner) => (elements[owner]?.fate ?? "structure") === fate;
    const { triangles, owners } = this.surfaces.ownedBy(hasFate);
    const style = this.translucentStyle(FATES[fate].colour, OPACITIES[fate]);
    // The structure is most of the model, and so faint that one plain side of each solid is enough.
    const material = fate === "structure" ? new libraries.MeshBasicMaterial(style) : shadedMaterial(style);
    const geometry = createGeometry(triangles.length ? this.positions : [], triangles);
    const mesh = new libraries.Mesh(geometry, material);
    mesh.owners = owners;
    return putInLayer(mesh, LAYERS.solids);
  }

  /** Shows the fates that pass `isShown`, between two elevations. */
  show(isShown, [low, high]) {
    for (const [fate, mesh] of Object.entries(this.meshes)) mesh.visible = isShown(fate);
    const [bottomPlane, topPlane] = this.clippingPlanes;
    bottomPlane.constant = -Math.max(low + CLIP_ABOVE_FLOOR_M, -FAR_AWAY_M);
    topPlane.constant = Math.min(high + CLIP_ABOVE_FLOOR_M, FAR_AWAY_M);
  }

  /** Marks some elements, and returns the corners of their triangles. */
  mark(elementIndices) {
    const wanted = new Set(elementIndices);
    let corners = [];
    if (wanted.size) {
      const { triangles } = this.surfaces.ownedBy((owner) => wanted.has(owner));
      corners = triangles.map((vertex) => rowOf(this.positions, vertex, 3));
    }
    replaceGeometry(this.marks, createGeometry(corners.flat()));
    return corners;
  }

  /** Returns the index of the nearest visible element on a ray, if any. */
  pick(ray) {
    const visibleMeshes = Object.values(this.meshes).filter((mesh) => mesh.visible);
    for (const { point, object, faceIndex } of ray.intersectObjects(visibleMeshes, false)) {
      const unclipped = this.clippingPlanes.every((plane) => plane.distanceToPoint(point) >= 0);
      const owner = object.owners[faceIndex];
      if (unclipped && owner >= 0) return owner;
    }
    return undefined;
  }
}
