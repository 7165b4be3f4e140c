"""Draw the manual's diagrams as SVG files in docs/images: python docs/scripts/draw_figures.py

Coordinates are in pixels, with y downwards.
"""

import math
from pathlib import Path

import tallsolver

IMAGES = Path(__file__).resolve().parents[1] / "images"

INK = "#1c2128"
GREY = "#6b7580"
SOLID = "#e3e7eb"
BLUE = "#0b5cad"
GREEN = "#12805c"
RED = "#c93c0b"
PALE_BLUE = "#cfe2f5"
PALE_GREEN = "#cdebdf"
PALE_RED = "#f9dccf"


class Figure:
    """An SVG drawing on a white ground, so that it can also be read on a dark page."""

    def __init__(self, width, height):
        self.parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
            ' font-family="Arial, Helvetica, sans-serif" font-size="14">',
            f'<rect width="{width}" height="{height}" fill="white"/>',
        ]

    def line(self, *points, colour=INK, width=1, dashed=False):
        """Draw straight lines through the points."""
        dashes = ' stroke-dasharray="5 4"' if dashed else ""
        self.parts.append(
            f'<polyline points="{spell(points)}" fill="none" stroke="{colour}" stroke-width="{width}"{dashes}/>'
        )

    def polygon(self, *points, fill=SOLID, edge="none"):
        """Fill the area within the points."""
        self.parts.append(f'<polygon points="{spell(points)}" fill="{fill}" stroke="{edge}"/>')

    def box(self, left, top, right, bottom, fill=SOLID, edge="none"):
        """Fill a rectangle."""
        self.polygon((left, top), (right, top), (right, bottom), (left, bottom), fill=fill, edge=edge)

    def dot(self, x, y, fill=INK, edge=INK, radius=4):
        """Draw a joint, or with a white fill a hinge or spring."""
        self.parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{fill}" stroke="{edge}"/>')

    def text(self, x, y, words, colour=INK, anchor="middle"):
        """Write one line of text."""
        self.parts.append(f'<text x="{x:.1f}" y="{y:.1f}" fill="{colour}" text-anchor="{anchor}">{words}</text>')

    def arrow(self, *points, colour=INK, width=1.5):
        """Draw a line with an arrowhead at its last point."""
        self.line(*points, colour=colour, width=width)
        x, y = points[-1]
        angle = math.atan2(y - points[-2][1], x - points[-2][0])
        tip = (x + 3 * math.cos(angle), y + 3 * math.sin(angle))
        barbs = [(x - 7 * math.cos(angle + turn), y - 7 * math.sin(angle + turn)) for turn in (-0.55, 0.55)]
        self.polygon(tip, *barbs, fill=colour)

    def moment(self, x, y, radius, start, end, colour=RED):
        """Draw a curved arrow between two angles, in degrees anticlockwise from the right."""
        angles = [math.radians(start + (end - start) * step / 16) for step in range(17)]
        self.arrow(*[(x + radius * math.cos(a), y - radius * math.sin(a)) for a in angles], colour=colour)

    def dimension(self, start, end):
        """Draw a dimension line, with a slash at each end."""
        self.line(start, end, colour=GREY)
        for x, y in (start, end):
            self.line((x - 3, y + 3), (x + 3, y - 3), colour=GREY, width=1.5)

    def ground(self, x, y, half_width=18):
        """Draw hatched ground under a point."""
        self.line((x - half_width, y), (x + half_width, y), width=2)
        for offset in range(-half_width + 6, half_width + 1, 6):
            self.line((x + offset, y), (x + offset - 6, y + 8))

    def save(self, name):
        """Write the drawing to docs/images."""
        (IMAGES / f"{name}.svg").write_text("\n".join([*self.parts, "</svg>\n"]), encoding="utf-8", newline="\n")


def spell(points):
    """Return points as an SVG attribute."""
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def draw_axes():
    """Draw the world axes, and the local axes of a beam and of a wall panel."""
    figure = Figure(700, 250)

    def triad(x, y, right, back, up):
        figure.arrow((x, y), (x + 62, y), colour=RED)
        figure.arrow((x, y), (x + 40, y - 30), colour=RED)
        figure.arrow((x, y), (x, y - 62), colour=RED)
        figure.text(x + 70, y + 15, right, RED)
        figure.text(x + 50, y - 34, back, RED)
        figure.text(x, y - 72, up, RED)

    triad(40, 170, "x", "y", "z")
    figure.text(75, 235, "World axes")

    figure.box(190, 145, 400, 195, PALE_BLUE, BLUE)
    figure.polygon((190, 145), (214, 127), (424, 127), (400, 145), fill=PALE_BLUE, edge=BLUE)
    figure.polygon((400, 145), (424, 127), (424, 177), (400, 195), fill=PALE_BLUE, edge=BLUE)
    figure.line((202, 161), (412, 161), colour=GREY, dashed=True)
    figure.dot(202, 161)
    figure.dot(412, 161)
    triad(270, 161, "x", "y", "z")
    figure.text(202, 212, "start")
    figure.text(412, 212, "end")
    figure.text(305, 235, "Bar: y = width, z = depth")

    figure.box(500, 40, 660, 190, PALE_GREEN, GREEN)
    triad(570, 150, "y", "z", "x")
    figure.dot(500, 190)
    figure.dot(660, 190)
    figure.text(505, 210, "first corner")
    figure.text(660, 210, "second")
    figure.text(580, 235, "Wall panel: z = x × y")
    figure.save("axes")


def draw_signs():
    """Draw the positive member forces on a short length of a bar, in its two planes of bending."""
    figure = Figure(700, 250)
    for left, across, shear, moment in ((105, "z", "vz", "my"), (455, "y", "vy", "mz")):
        right = left + 140
        figure.box(left, 80, right, 140, PALE_BLUE, BLUE)
        figure.arrow((right + 50, 110), (right + 85, 110), colour=RED)
        figure.arrow((left - 50, 110), (left - 85, 110), colour=RED)
        figure.arrow((right + 12, 140), (right + 12, 80), colour=RED)
        figure.arrow((left - 12, 80), (left - 12, 140), colour=RED)
        figure.text(right + 70, 100, "n", RED)
        figure.text(right + 10, 66, shear, RED)
        figure.text(right + 45, 162, moment, RED)
        figure.arrow((left + 50, 125), (left + 90, 125))
        figure.arrow((left + 50, 125), (left + 50, 92))
        figure.text(left + 101, 129, "x")
        figure.text(left + 62, 100, across)
        if moment == "my":  # y points into the page, so a positive moment is clockwise on the right face
            figure.moment(right, 110, 42, 50, -50)
            figure.moment(left, 110, 42, 130, 230)
            figure.text(left + 60, 70, "tension", GREY)
        else:
            figure.moment(right, 110, 42, -50, 50)
            figure.moment(left, 110, 42, 230, 130)
            figure.text(left + 70, 160, "tension", GREY)
    figure.text(175, 30, "x-z plane (y into the page)")
    figure.text(525, 30, "x-y plane (z out of the page)")
    figure.text(350, 205, "All forces are drawn positive. The member's end is to the right.")
    figure.text(350, 227, "The torque t on the right face turns about +x, by the right-hand rule.")
    figure.save("signs")


def draw_rigid_floor():
    """Draw the three degrees of freedom of a rigid floor."""
    figure = Figure(640, 280)
    centre_x = 190
    centre_y = 160
    corners = [(-140, -80), (140, -80), (140, 80), (-140, 80)]
    figure.polygon(*[(centre_x + x, centre_y + y) for x, y in corners], edge=GREY)
    turn = 0.12
    moved = [(centre_x + 30 + x + turn * y, centre_y - 24 + y - turn * x) for x, y in corners]
    figure.line(*moved, moved[0], colour=BLUE, width=2, dashed=True)
    for (x, y), target in zip(corners, moved, strict=True):
        figure.dot(centre_x + x, centre_y + y)
        figure.arrow((centre_x + x, centre_y + y), target, colour=BLUE, width=1)
    figure.arrow((centre_x, centre_y), (centre_x + 70, centre_y), colour=RED)
    figure.arrow((centre_x, centre_y), (centre_x, centre_y - 55), colour=RED)
    figure.moment(centre_x, centre_y, 28, 110, 250)
    figure.dot(centre_x, centre_y, RED, RED)
    figure.text(centre_x + 88, centre_y + 4, "ux", RED)
    figure.text(centre_x + 18, centre_y - 48, "uy", RED)
    figure.text(centre_x - 42, centre_y + 4, "rz", RED)
    figure.text(centre_x + 36, centre_y + 24, "(x₀, y₀)")
    figure.text(410, 120, "A joint at (x, y) moves by", anchor="start")
    figure.text(410, 146, "ux − rz·(y − y₀) along x", BLUE, "start")
    figure.text(410, 168, "uy + rz·(x − x₀) along y", BLUE, "start")
    figure.text(190, 268, "Plan")
    figure.save("rigid-floor")


def draw_rigid_ends():
    """Draw a joint of a column and a beam that are both 0.6 m deep, at 200 pixels to the metre."""
    figure = Figure(640, 320)
    figure.box(170, 20, 290, 290)
    figure.box(290, 100, 560, 220)
    figure.line((230, 20), (230, 290), colour=BLUE, width=2)
    figure.line((230, 100), (560, 100), colour=BLUE, width=2)
    figure.line((230, 148), (230, 100), (254, 100), colour=RED, width=7)
    figure.dot(230, 100, radius=5)
    figure.line((290, 100), (290, 220), (170, 220), colour=GREY, dashed=True)
    figure.dimension((254, 82), (290, 82))
    figure.text(296, 80, "0.3·h", anchor="start")
    figure.dimension((578, 100), (578, 220))
    figure.text(592, 165, "h")
    figure.dimension((170, 302), (290, 302))
    figure.text(302, 307, "c")
    figure.dimension((155, 100), (155, 148))
    figure.text(146, 129, "h − 0.6·c", anchor="end")
    figure.text(460, 90, "beam axis, at floor level", BLUE)
    figure.text(258, 170, "rigid", RED)
    figure.text(425, 190, "beam solid", GREY)
    figure.text(160, 50, "column axis", BLUE, "end")
    figure.save("rigid-ends")


def draw_wall_panel():
    """Draw a wall between two floors, and the wide column that stands for it."""
    figure = Figure(680, 260)
    figure.box(30, 50, 210, 200, edge=GREY)
    figure.text(120, 130, "b × t", GREY)
    figure.text(120, 240, "One storey of a wall")
    figure.arrow((230, 125), (275, 125), colour=GREY)
    figure.box(310, 50, 490, 200, PALE_GREEN)
    figure.line((400, 50), (400, 200), colour=GREEN, width=3)
    for y in (50, 200):
        figure.line((310, y), (490, y), width=5)
        figure.dot(310, y, radius=6)
        figure.dot(490, y, radius=6)
    for y in (100, 140, 180):
        figure.arrow((498, y), (498, y - 28), colour=RED)
    figure.text(400, 34, "the top and bottom edges stay straight")
    figure.text(394, 120, "Timoshenko", GREEN, "end")
    figure.text(394, 138, "bar", GREEN, "end")
    figure.text(512, 120, "shear flow from a", RED, "start")
    figure.text(512, 138, "panel that adjoins", RED, "start")
    figure.text(400, 240, "Wall panel, with four corner joints")
    figure.save("wall-panel")


def draw_coupling_beam():
    """Draw a wall with a row of doors, and its piers and coupling beams."""
    figure = Figure(720, 300)
    figure.box(30, 30, 270, 250)
    for floor in (30, 140):
        figure.box(120, floor + 36, 180, floor + 110, "white")
        figure.line((20, floor), (280, floor), colour=GREY, dashed=True)
    figure.dimension((150, 140), (150, 176))
    figure.text(162, 163, "d")
    figure.dimension((120, 215), (180, 215))
    figure.text(150, 208, "l")
    figure.dimension((50, 140), (50, 250))
    figure.text(62, 200, "h")
    figure.text(150, 282, "Wall with doors")
    figure.arrow((292, 140), (325, 140), colour=GREY)
    for left in (345, 495):
        figure.box(left, 30, left + 90, 250, PALE_GREEN)
        figure.line((left + 45, 30), (left + 45, 250), colour=GREEN, width=3)
        for y in (30, 140, 250):
            figure.line((left, y), (left + 90, y), width=4)
    for y in (30, 140):
        figure.line((435, y), (495, y), colour=RED, width=3)
        figure.dot(440, y, "white", RED, 6)
        figure.dot(490, y, "white", RED, 6)
    figure.dot(605, 100, "white", RED, 6)
    figure.text(617, 105, "rotational", RED, "start")
    figure.text(617, 123, "spring", RED, "start")
    figure.text(465, 282, "Wall panels and coupling beams")
    figure.save("coupling-beam")


def draw_core():
    """Draw a channel core with the sectorial coordinates that the solver computes for it."""
    corners = [(3, 3), (0, 3), (0, -3), (3, -3)]
    walls = ((0, 1, 0.2), (1, 2, 0.2), (2, 3, 0.2))
    section = tallsolver.thin_walled_section(corners, walls)
    figure = Figure(640, 340)

    def pixel(x, y, left):
        return left + 34 * x, 160 - 34 * y

    outline = [pixel(x, y, 150) for x, y in corners]
    figure.line(*outline, colour=GREEN, width=7)
    figure.dot(*pixel(*section.centroid, 150))
    figure.text(186, 165, "centroid", anchor="start")
    figure.dot(*pixel(*section.shear_centre, 150), RED, RED)
    figure.text(102, 165, "shear centre", RED, "end")
    figure.arrow((30, 290), (65, 290))
    figure.arrow((30, 290), (30, 255))
    figure.text(77, 294, "x")
    figure.text(30, 244, "y")
    figure.text(170, 328, "Channel, 6 m × 3 m × 0.2 m")

    outward_normals = ((0, -1), (-1, 0), (0, 1))
    for (first, second, _), normal in zip(walls, outward_normals, strict=True):
        start = pixel(*corners[first], 440)
        end = pixel(*corners[second], 440)
        at_start = section.sectorial[first]
        at_end = section.sectorial[second]
        share = at_start / (at_start - at_end)
        zero = (start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1]))
        for (x, y), value in ((start, at_start), (end, at_end)):
            ordinate = (x + 6 * abs(value) * normal[0], y + 6 * abs(value) * normal[1])
            figure.polygon((x, y), ordinate, zero, fill=PALE_BLUE if value > 0 else PALE_RED, edge=GREY)
    figure.line(*[pixel(x, y, 440) for x, y in corners], colour=GREEN, width=3)
    for (x, y), value in zip(corners, section.sectorial, strict=True):
        column, row = pixel(x, y, 440)
        figure.text(column + (32 if x else -50), row + 4, f"{value:+.3f}".replace("-", "−"), BLUE if value > 0 else RED)
    figure.text(480, 328, "Sectorial coordinate ω, in m²")
    figure.save("core")


def draw_slab_strip():
    """Draw a beam's effective flange in section, and a slab strip in plan."""
    figure = Figure(700, 260)
    figure.box(20, 90, 300, 115)
    figure.box(75, 90, 245, 115, PALE_BLUE)
    figure.box(138, 90, 182, 180, PALE_BLUE, BLUE)
    figure.dimension((75, 76), (138, 76))
    figure.dimension((182, 76), (245, 76))
    figure.text(106, 66, "0.06·l")
    figure.text(214, 66, "0.06·l")
    figure.text(160, 245, "Flange of a beam of span l, in section")

    figure.box(350, 25, 620, 215)
    figure.box(390, 70, 570, 170, PALE_BLUE)
    figure.line((390, 120), (570, 120), colour=BLUE, width=3)
    for x in (390, 570):
        figure.box(x - 10, 110, x + 10, 130, INK)
    figure.dimension((390, 190), (570, 190))
    figure.text(480, 207, "l")
    figure.dimension((632, 70), (632, 120))
    figure.dimension((632, 120), (632, 170))
    figure.text(641, 100, "c + l/6", anchor="start")
    figure.text(641, 150, "c + l/6", anchor="start")
    figure.text(370, 125, "c")
    figure.text(485, 245, "Strip of a flat slab, in plan")
    figure.save("slab-strip")


def draw_tributary_areas():
    """Draw the tributary areas of a bay with beams, and of a flat slab."""
    figure = Figure(660, 250)
    figure.box(30, 30, 300, 190, PALE_BLUE)
    figure.polygon((30, 30), (110, 110), (30, 190), fill=PALE_RED)
    figure.polygon((300, 30), (220, 110), (300, 190), fill=PALE_RED)
    figure.line((30, 30), (110, 110), (220, 110), (300, 30), colour=GREY, dashed=True)
    figure.line((30, 190), (110, 110), colour=GREY, dashed=True)
    figure.line((300, 190), (220, 110), colour=GREY, dashed=True)
    figure.line((30, 30), (300, 30), (300, 190), (30, 190), (30, 30), colour=BLUE, width=4)
    figure.arrow((165, 90), (165, 48))
    figure.arrow((165, 130), (165, 172))
    figure.arrow((80, 110), (46, 110))
    figure.arrow((250, 110), (284, 110))
    figure.text(165, 230, "On beams: triangles and trapezoids")

    figure.box(370, 30, 630, 190)
    figure.box(435, 30, 565, 110, PALE_BLUE)
    for x in (435, 565):
        figure.line((x, 30), (x, 190), colour=GREY, dashed=True)
    figure.line((370, 110), (630, 110), colour=GREY, dashed=True)
    for x in (30, 300, 370, 500, 630):
        for y in (30, 190):
            figure.box(x - 7, y - 7, x + 7, y + 7, INK)
    figure.text(500, 230, "Flat slab without strips: nearest column")
    figure.save("tributary-areas")


def draw_supports():
    """Draw a column on a footing, and the fixed and pinned supports that can stand for it."""
    figure = Figure(560, 220)
    figure.box(85, 20, 115, 130, edge=GREY)
    figure.box(45, 130, 155, 165, "white", GREY)
    figure.text(100, 152, "footing", GREY)
    figure.text(100, 205, "In the model")
    figure.arrow((175, 100), (220, 100), colour=GREY)
    figure.line((300, 20), (300, 130), colour=BLUE, width=3)
    figure.ground(300, 130)
    figure.text(300, 205, "Fixed (the default)")
    figure.line((460, 20), (460, 130), colour=BLUE, width=3)
    figure.polygon((460, 130), (472, 150), (448, 150), fill="white", edge=INK)
    figure.dot(460, 130, "white")
    figure.ground(460, 150)
    figure.text(460, 205, 'supports = "pinned"')
    figure.save("supports")


if __name__ == "__main__":
    draw_axes()
    draw_signs()
    draw_rigid_floor()
    draw_rigid_ends()
    draw_wall_panel()
    draw_coupling_beam()
    draw_core()
    draw_slab_strip()
    draw_tributary_areas()
    draw_supports()
