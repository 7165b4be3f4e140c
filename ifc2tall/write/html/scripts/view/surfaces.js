/** @file Turns the prisms and meshes that solids.py packed into triangles. */
import { range, rowOf } from "../data.js";

/** Returns the rings of each packed profile, as lists of points: the outline anticlockwise, the holes clockwise. */
function unpackProfiles({ corners, ringSizes, ringCounts }) {
  const profiles = [];
  let ringIndex = 0;
  let firstCorner = 0;
  for (const ringCount of ringCounts) {
    const rings = [];
    for (let k = 0; k < ringCount; k++) {
      const size = ringSizes[ringIndex]; // the last corner repeats the first
      const points = range(size - 1).map((corner) => new libraries.Vector2(...rowOf(corners, firstCorner + corner, 2)));
      const isOutline = k === 0;
      if (libraries.ShapeUtils.isClockWise(points) === isOutline) points.reverse();
      rings.push(points);
      ringIndex += 1;
      firstCorner += size;
    }
    profiles.push(rings);
  }
  return profiles;
}

/** Returns a profile's n points, and the triangles and edges of a prism on it, whose far vertices count from n. */
function triangulatePrism(rings) {
  const [outline, ...holes] = rings;
  const points = rings.flat();
  const n = points.length;
  const face = outline ? libraries.ShapeUtils.triangulateShape(outline, holes).flat() : [];
  const farFace = face.map((vertex) => vertex + n);
  const nearFace = [...face].reverse();
  const triangles = [...farFace, ...nearFace];
  const edges = [];
  let start = 0;
  for (const ring of rings) {
    for (const k of range(ring.length)) {
      const a = start + k;
      const b = start + ((k + 1) % ring.length);
      triangles.push(a, b, b + n, a, b + n, a + n);
      edges.push(a, b, a + n, b + n);
    }
    start += ring.length;
  }
  return { points, triangles, edges };
}

/** Vertices, with the triangles and the edges between them, and the element that owns each triangle. */
export class Surfaces {
  positions = [];
  triangles = [];
  owners = [];
  edges = [];

  /** Adds packed prisms, each of them a profile and a placement, and returns this. */
  addPrisms(prisms) {
    const profiles = unpackProfiles(prisms).map(triangulatePrism);
    prisms.profileOf.forEach((profile, prism) => {
      const { points, triangles, edges } = profiles[profile];
      const origin = rowOf(prisms.placements, 4 * prism, 3);
      const xAxis = rowOf(prisms.placements, 4 * prism + 1, 3);
      const yAxis = rowOf(prisms.placements, 4 * prism + 2, 3);
      const extrusion = rowOf(prisms.placements, 4 * prism + 3, 3);
      const firstVertex = this.positions.length / 3;
      for (const along of [0, 1]) {
        for (const { x, y } of points) {
          for (let k = 0; k < 3; k++) {
            this.positions.push(origin[k] + x * xAxis[k] + y * yAxis[k] + along * extrusion[k]);
          }
        }
      }
      this.addTriangles(triangles, firstVertex, prisms.owners[prism]);
      for (const vertex of edges) this.edges.push(firstVertex + vertex);
    });
    return this;
  }

  /** Adds packed triangle meshes, and returns this. */
  addMeshes({ vertices, triangles, sizes, owners }) {
    let firstVertex = this.positions.length / 3;
    let firstTriangle = 0;
    for (const coordinate of vertices) this.positions.push(coordinate);
    owners.forEach((owner, mesh) => {
      const [vertexCount, triangleCount] = rowOf(sizes, mesh, 2);
      const corners = triangles.subarray(3 * firstTriangle, 3 * (firstTriangle + triangleCount));
      this.addTriangles(corners, firstVertex, owner);
      firstVertex += vertexCount;
      firstTriangle += triangleCount;
    });
    return this;
  }

  /** Adds one element's triangles, whose corners count from `firstVertex`. */
  addTriangles(corners, firstVertex, owner) {
    for (const corner of corners) this.triangles.push(firstVertex + corner);
    for (let k = 0; k < corners.length; k += 3) this.owners.push(owner);
  }

  /** Returns the triangles whose owner passes a test, and the owner of each. */
  ownedBy(test) {
    const triangles = [];
    const owners = [];
    this.owners.forEach((owner, k) => {
      if (!test(owner)) return;
      triangles.push(this.triangles[3 * k], this.triangles[3 * k + 1], this.triangles[3 * k + 2]);
      owners.push(owner);
    });
    return { triangles, owners };
  }
}
