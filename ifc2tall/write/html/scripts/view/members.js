/** @file Draws members: bars as their centre lines, and wall panels as their middle planes. */
import { cornersOf, isBar, jointsOf } from "../model.js";
import { DeformableVertices, LAYERS, createGeometry, putInLayer, replaceGeometry } from "./geometry.js";

const MAX_WIDE_LINES = 3000; // more would merge into a blot, and draw slowly without a graphics card
const MAX_BOLD_LINES = 400;
const PANEL_TRIANGLES = [0, 1, 2, 0, 2, 3];
const PANEL_EDGES = [0, 1, 1, 2, 2, 3, 3, 0];

/** Returns the corners of some members as vertices, and the red, green and blue of each vertex. */
function memberVertices(members, colourOf) {
  const rgbByColour = new Map();
  const vertices = new DeformableVertices();
  const colours = [];
  for (const member of members) {
    const colour = colourOf(member);
    if (!rgbByColour.has(colour)) rgbByColour.set(colour, new libraries.Color(colour).toArray());
    const joints = jointsOf(member);
    cornersOf(member).forEach((corner, k) => {
      vertices.add(corner, joints[k]);
      colours.push(...rgbByColour.get(colour));
    });
  }
  return { vertices, colours: new Float32Array(colours) };
}

/** A set of members in the 3D view. */
export class MemberDrawing {
  /** Starts an empty drawing. With `onTop` it is bold and shows through everything else, as marks do. */
  constructor({ onTop = false } = {}) {
    const { DoubleSide, Group, LineBasicMaterial, LineMaterial, LineSegments, LineSegments2, Mesh } = libraries;
    const style = { vertexColors: true, depthTest: !onTop, fog: !onTop };
    const behindLines = { polygonOffset: true, polygonOffsetFactor: 2, polygonOffsetUnits: 2 };
    const faceStyle = { ...style, ...behindLines, side: DoubleSide, flatShading: true, opacity: onTop ? 0.7 : 1 };
    this.onTop = onTop;
    this.lines = new LineSegments2(undefined, new LineMaterial(style));
    this.hairlines = new LineSegments(undefined, new LineBasicMaterial({ ...style, opacity: 0.6 }));
    this.faces = new Mesh(undefined, new libraries.MeshLambertMaterial(faceStyle));
    this.edges = new LineSegments(undefined, new LineBasicMaterial({ color: "#12303a", opacity: 0.45 }));
    const objects = [this.faces, this.edges, this.lines, this.hairlines];
    const layer = onTop ? LAYERS.marks : LAYERS.structure;
    objects.forEach((object, k) => putInLayer(object, layer + k / 10));
    this.group = new Group().add(...objects);
    this.show([], null);
  }

  /** Replaces the members that are drawn. `colourOf` gives each one's CSS colour. */
  show(members, colourOf) {
    this.bars = members.filter(isBar);
    this.panels = members.filter((member) => !isBar(member));
    this.buildBars(colourOf);
    this.buildPanels(colourOf);
  }

  /** Builds the bars' centre lines, which are thinner the more there are. */
  buildBars(colourOf) {
    const { vertices, colours } = memberVertices(this.bars, colourOf);
    this.barEnds = vertices;
    const wideLines = new libraries.LineSegmentsGeometry().setPositions(vertices.points).setColors(colours);
    replaceGeometry(this.lines, wideLines);
    replaceGeometry(this.hairlines, createGeometry(vertices.points));
    this.hairlines.geometry.setAttribute("color", new libraries.BufferAttribute(colours, 3));
    this.hairlines.visible = this.bars.length > MAX_WIDE_LINES;
    this.lines.visible = this.bars.length > 0 && !this.hairlines.visible;
    const width = this.bars.length > MAX_BOLD_LINES ? 1.8 : 2.8;
    this.lines.material.linewidth = this.onTop ? width + 2 : width;
  }

  /** Builds the wall panels' faces and edges. */
  buildPanels(colourOf) {
    const { vertices, colours } = memberVertices(this.panels, colourOf);
    this.panelCorners = vertices;
    const forEachPanel = (pattern) => this.panels.flatMap((_, k) => pattern.map((corner) => 4 * k + corner));
    replaceGeometry(this.faces, createGeometry(vertices.points, forEachPanel(PANEL_TRIANGLES)));
    replaceGeometry(this.edges, createGeometry(vertices.points, forEachPanel(PANEL_EDGES)));
    this.faces.geometry.setAttribute("color", new libraries.BufferAttribute(colours, 3));
    this.faces.visible = this.panels.length > 0;
    this.edges.visible = this.faces.visible;
  }

  /** Moves the members by `scale` times the joints' displacements, or back to rest if there are none. */
  deform(displacements, scale) {
    this.barEnds.writeTo(this.lines.geometry.attributes.instanceStart.data, displacements, scale);
    this.barEnds.writeTo(this.hairlines.geometry.attributes.position, displacements, scale);
    this.panelCorners.writeTo(this.faces.geometry.attributes.position, displacements, scale);
    this.panelCorners.writeTo(this.edges.geometry.attributes.position, displacements, scale);
    // Picking computes these bounds anew.
    this.lines.geometry.boundingBox = null;
    this.lines.geometry.boundingSphere = null;
    this.faces.geometry.boundingSphere = null;
  }

  /** Returns the member on a ray, if any: of the bars that no wall hides, the closest to the pointer; or the wall. */
  pick(ray, { clientWidth, clientHeight }) {
    const pixel = (2 * ray.camera.top) / ray.camera.zoom / clientHeight; // m
    this.lines.material.resolution.set(clientWidth, clientHeight);
    const [wallHit] = this.panels.length ? ray.intersectObject(this.faces) : [];
    const barHits = this.bars.length ? ray.intersectObject(this.lines) : [];
    const visibleHits = barHits.filter((hit) => !wallHit || hit.distance < wallHit.distance + 8 * pixel);
    // Near misses count as equal, and of equals the front one stays first.
    const miss = (hit) => Math.max(hit.point.distanceTo(hit.pointOnLine), 1.5 * pixel);
    visibleHits.sort((a, b) => miss(a) - miss(b));
    if (visibleHits.length) return this.bars[visibleHits[0].faceIndex];
    if (wallHit) return this.panels[Math.floor(wallHit.faceIndex / 2)];
    return undefined;
  }
}
