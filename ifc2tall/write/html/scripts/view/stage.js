/** @file Sets up the 3D canvas with its camera and lights. It draws only when something has changed. */

const { Box3, DirectionalLight, Fog, HemisphereLight, OrbitControls, OrthographicCamera } = libraries;
const { Raycaster, Scene, Vector2, Vector3, WebGLRenderer } = libraries;

// Directions towards the camera. The plan is tipped by a hair, so that y points up the screen.
export const VIEWPOINTS = { oblique: [0.62, -1, 0.36], plan: [0, -1e-4, 1], front: [0, -1, 0], side: [1, 0, 0] };

/** Tells whether WebGL runs on a graphics card, and not in software. */
function hasGraphicsCard() {
  const probe = document.createElement("canvas").getContext("webgl2", { failIfMajorPerformanceCaveat: true });
  if (!probe) return false;
  const debugInfo = probe.getExtension("WEBGL_debug_renderer_info");
  const rendererName = debugInfo ? probe.getParameter(debugInfo.UNMASKED_RENDERER_WEBGL) : "";
  return !/swiftshader|llvmpipe|basic render/i.test(rendererName);
}

/** The renderer, the scene, and an orthographic camera that the reader can turn, pan and zoom. */
export class Stage {
  /** Returns a stage, or null without WebGL. Without a graphics card, a `heavy` scene is unsmoothed, for speed. */
  static create(canvas, bounds, heavy) {
    const antialias = !heavy || hasGraphicsCard();
    const context = canvas.getContext("webgl2", { antialias, preserveDrawingBuffer: true }); // kept for printing
    return context && new Stage(new WebGLRenderer({ canvas, context }), bounds);
  }

  /** Sets up the camera, lights and controls for a model within the box `bounds`. */
  constructor(renderer, bounds) {
    this.renderer = renderer;
    this.bounds = bounds;
    this.cameraDistance = 10 * bounds.getSize(new Vector3()).length() + 100;
    this.halfWidth = 1; // of what must stay in view
    this.halfHeight = 1;
    this.afterDraw = () => {};
    renderer.localClippingEnabled = true;
    renderer.debug.checkShaderErrors = false; // asking makes the page wait for the graphics card
    renderer.setSize(1, 1, false);
    renderer.setClearColor("white");

    this.camera = new OrthographicCamera(-1, 1, 1, -1, 0, 2 * this.cameraDistance);
    this.camera.up.set(0, 0, 1);
    const sun = new DirectionalLight("white", 1.3);
    sun.position.set(0.35, -1, 0.8);
    this.scene = new Scene().add(sun, new HemisphereLight("white", "white", 1.9));
    this.scene.fog = new Fog("white");

    this.controls = new OrbitControls(this.camera, renderer.domElement);
    this.controls.zoomToCursor = true;
    this.controls.listenToKeyEvents(renderer.domElement);
    this.controls.addEventListener("change", () => this.redraw());
    new ResizeObserver(() => this.resize()).observe(renderer.domElement);
  }

  /** Fills the view with a box, seen from a direction or as it is now. */
  frame(box, direction) {
    const { camera, controls } = this;
    const towards = direction ? new Vector3(...direction) : camera.position.clone().sub(controls.target);
    box.getCenter(controls.target);
    camera.position.copy(towards.setLength(this.cameraDistance).add(controls.target));
    camera.zoom = 1;
    controls.update();
    const size = this.inCameraAxes(box).getSize(new Vector3());
    this.halfWidth = 0.54 * size.x + 0.3;
    this.halfHeight = 0.54 * size.y + 0.3;
    this.resize();
    this.redraw();
  }

  /** Returns the bounds of a box in the camera's axes. */
  inCameraAxes(box) {
    this.camera.updateMatrixWorld();
    return new Box3().copy(box).applyMatrix4(this.camera.matrixWorldInverse);
  }

  /** Fits the camera and the drawing buffer to the canvas's size on the screen. */
  resize() {
    const { clientWidth: width, clientHeight: height } = this.renderer.domElement;
    if (!width || !height || matchMedia("print").matches) return;
    const halfHeight = Math.max(this.halfHeight, (this.halfWidth * height) / width);
    const halfWidth = (halfHeight * width) / height;
    Object.assign(this.camera, { top: halfHeight, bottom: -halfHeight, left: -halfWidth, right: halfWidth });
    this.camera.updateProjectionMatrix();
    const size = this.renderer.getSize(new Vector2());
    if (size.x !== width || size.y !== height) {
      this.renderer.setDrawingBufferSize(width, height, Math.min(devicePixelRatio, 2));
      this.redraw();
    }
  }

  /** Asks for one drawing at the next frame. */
  redraw() {
    this.request ??= requestAnimationFrame(() => this.draw());
  }

  /** Draws the scene now. */
  draw() {
    cancelAnimationFrame(this.request);
    this.request = null;
    // The far side fades, which tells it from the near side in a view that has no perspective.
    const { min, max } = this.inCameraAxes(this.bounds);
    const depth = max.z - min.z + 1;
    this.scene.fog.near = -max.z + 0.35 * depth;
    this.scene.fog.far = -max.z + 1.6 * depth;
    this.renderer.render(this.scene, this.camera);
    this.afterDraw();
  }

  /** Returns the ray under the pointer. It hits lines that are a few pixels off. */
  rayAt({ offsetX, offsetY }) {
    const { clientWidth, clientHeight } = this.renderer.domElement;
    const ray = new Raycaster();
    ray.params.Line2 = { threshold: 8 };
    const x = (2 * offsetX) / clientWidth - 1;
    const y = 1 - (2 * offsetY) / clientHeight;
    ray.setFromCamera(new Vector2(x, y), this.camera);
    return ray;
  }
}
