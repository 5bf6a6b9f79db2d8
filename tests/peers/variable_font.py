"""Writes a variable font that defaults to its thinnest weight. Its I is weight / 4 wide."""

import sys

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib.tables.TupleVariation import TupleVariation

THINNEST, BOLDEST, GAP = 100, 900, 100

pen = TTGlyphPen(None)
pen.moveTo((0, 0))
for corner in [(0, 700), (THINNEST // 4, 700), (THINNEST // 4, 0)]:
    pen.lineTo(corner)
pen.closePath()

font = FontBuilder(1000, isTTF=True)
font.setupGlyphOrder([".notdef", "I"])
font.setupCharacterMap({ord("I"): "I"})
font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "I": pen.glyph()})
font.setupHorizontalMetrics({".notdef": (500, 0), "I": (THINNEST // 4 + GAP, 0)})
font.setupHorizontalHeader(ascent=800, descent=-200)
font.setupNameTable({"familyName": "Stem", "styleName": "Thin"})
font.setupFvar([("wght", THINNEST, THINNEST, BOLDEST, "Weight")], [])
still, wider = (0, 0), ((BOLDEST - THINNEST) // 4, 0)
# The four corners, then the origin, the advance, the top and the bottom.
deltas = [still, still, wider, wider, still, wider, still, still]
font.setupGvar({"I": [TupleVariation({"wght": (0, 1, 1)}, deltas)]})
font.setupOS2()
font.setupPost()
font.save(sys.argv[1])
