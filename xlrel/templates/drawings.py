"""The drawings of the members. They show the symbols, and are not to scale."""

import math

from xlrel.templates.kit import Sketch
from xlrel.templates.kit.sketch import Point

_STEEL = "DDE3EE"


def _on_circle(centre: Point, radius: float, degrees: float) -> Point:
    return centre[0] + radius * math.cos(math.radians(degrees)), centre[1] - radius * math.sin(math.radians(degrees))


def _support(sketch: Sketch, x: float, y: float) -> None:
    sketch.line((x, y), (x - 6, y + 10), (x + 6, y + 10), (x, y), pen="thin")


def flange() -> Sketch:
    sketch, centre = Sketch("The flange, with n bolts", 185), (100, 108)
    sketch.circle(centre, 66, fill=_STEEL)
    sketch.circle(centre, 28, fill="FFFFFF")
    sketch.circle(centre, 49, "axis")
    for degrees in range(30, 360, 60):
        sketch.circle(_on_circle(centre, 49, degrees), 7, fill="FFFFFF")
    sketch.dimension((72, 108), (128, 108), "d", (-10, -8))
    sketch.line(centre, _on_circle(centre, 49, -60), pen="pointer")
    sketch.label((128, 138), "r")
    sketch.line((176, 60), (148, 79), pen="pointer")
    sketch.label((184, 55), "d_b")
    sketch.line(*(_on_circle(centre, 76, degrees) for degrees in range(170, 119, -5)), pen="force")
    sketch.label((26, 58), "M")

    sketch.rectangle((200, 80), 94, 56, _STEEL)
    for left in (235, 247):
        sketch.rectangle((left, 42), 12, 132, _STEEL)
    for top in (55, 153):
        sketch.rectangle((229, top), 36, 8, "FFFFFF")
    sketch.line((194, 108), (299, 108), pen="axis")
    sketch.line((219, 35), (235, 35), pen="pointer")
    sketch.line((263, 35), (247, 35), pen="pointer")
    sketch.label((241, 33), "t")
    return sketch


def ring() -> Sketch:
    sketch = Sketch("The ring's section, and one length of it", 175)
    sketch.line((110, 62), (110, 36), (60, 36), (60, 146), (110, 146), (110, 120), pen="wall")
    sketch.dimension((40, 36), (40, 146), "h", (-9, 0))
    sketch.dimension((60, 158), (110, 158), "b", (0, 8))
    sketch.dimension((110, 63), (110, 119), "c", (9, 0))
    sketch.line((80, 91), (62, 91), pen="pointer")
    sketch.label((85, 91), "t")

    sketch.line((175, 91), (270, 91), pen="wall")
    sketch.line(*((175 + 9.5 * i, 91 - 14 * math.sin(math.pi * i / 10)) for i in range(11)), pen="dashed")
    for tail, head in ((148, 173), (297, 272)):
        sketch.line((tail, 91), (head, 91), pen="force")
        sketch.label(((tail + head) / 2, 80), "S")
    sketch.dimension((175, 112), (270, 112), "l", (0, 9))
    return sketch


def rib() -> Sketch:
    sketch = Sketch("The roof, and the section of a rib", 185)
    sketch.line((15, 135), (95, 89), (125, 89), (205, 135), pen="wall")
    sketch.line((15, 172), (15, 135), (205, 135), (205, 172), pen="thin")
    for i in range(5):
        x, y = 17 + 19 * i, 130 - 11 * i
        sketch.line((x, y - 38 + 6 * i), (x, y), pen="force")
    sketch.label((17, 82), "q")
    sketch.dimension((15, 165), (205, 165), "D", (0, -8))
    sketch.dimension((95, 100), (125, 100), "d₀", (0, 9))
    sketch.dimension((131, 78), (211, 124), "l", (6, -8))
    sketch.line(*(_on_circle((15, 135), 34, degrees) for degrees in range(0, 31, 6)), pen="thin")
    sketch.label((57, 125), "β")

    sketch.line((282, 60), (256, 60), (256, 150), (282, 150), pen="wall")
    sketch.dimension((243, 60), (243, 150), "h", (-8, 0))
    sketch.dimension((256, 160), (282, 160), "α₁ h", (0, 10))
    sketch.line((276, 105), (258, 105), pen="pointer")
    sketch.label((281, 105), "t")
    return sketch


def rod() -> Sketch:
    sketch = Sketch("Two tied bars: forces from the side, bows from above", 185)
    for y in (66, 84):
        sketch.line((30, y), (270, y), pen="wall")
    for x in range(30, 271, 30):
        sketch.line((x, 66), (x, 84), pen="thin")
    for x in (30, 270):
        _support(sketch, x, 86)
    for x, symbol in ((150, "P₁"), (90, "P₂"), (220, "P₃")):
        sketch.line((x, 34), (x, 64), pen="force")
        sketch.label((x + 12, 42), symbol)

    sketch.line((24, 165), (276, 165), pen="axis")
    for bow, x, symbol in ((48, 150, "k₁"), (26, 174, "k₂")):
        sketch.line(*((30 + 12 * i, 165 - bow * math.sin(math.pi * i / 20)) for i in range(21)))
        sketch.dimension((x, 165 - bow * math.sin(math.pi * (x - 30) / 240)), (x, 165), symbol, (10, -bow / 3 + 9))
    return sketch


def beam(load: str) -> Sketch:
    sketch = Sketch("The beam", 125)
    sketch.line((30, 74), (270, 74), pen="wall")
    sketch.line((30, 48), (270, 48), pen="thin")
    for x in range(30, 271, 24):
        sketch.line((x, 48), (x, 72), pen="force")
    sketch.label((150, 38), load)
    for x in (30, 270):
        _support(sketch, x, 76)
    sketch.dimension((30, 102), (270, 102), "L", (0, 9))
    return sketch
